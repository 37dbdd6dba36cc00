package rung.lab;

import static java.util.Objects.requireNonNullElse;

import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import rung.base.Hosts;
import rung.media.MediaEngine;
import rung.media.MediaOptions;
import rung.media.MediaSession;
import rung.media.srtp.SrtpMode;
import rung.media.stream.AudioMode;
import rung.media.stream.NoFreePortException;
import rung.sip.Endpoint;
import rung.sip.net.Received;
import rung.sip.net.Timer;
import rung.sip.stack.ServerExchange;
import rung.sip.text.Draft;

/** What the lab server answers itself: {@code echo}, {@code ring}, {@code silent}, and any status from 400 to 699. */
final class TestNumbers {
    private static final long LONGEST_RING_MS = 3_600_000;
    private static final Pattern STATUS = Pattern.compile("[4-6][0-9][0-9]");
    private static final String ALLOW = "INVITE, ACK, CANCEL, BYE, OPTIONS, INFO, UPDATE, MESSAGE";

    private final Endpoint endpoint;
    private final InetSocketAddress address;
    private final Registrar registrar;
    private final MediaEngine media;
    private final int limit;
    private final Map<String, EchoCall> echoes = new HashMap<>();
    private int ringing;

    TestNumbers(Endpoint endpoint, InetSocketAddress address, Registrar registrar, MediaEngine media, int limit) {
        this.endpoint = endpoint;
        this.address = address;
        this.registrar = registrar;
        this.media = media;
        this.limit = limit;
    }

    /** Returns false if the user is none of the numbers. No user at all means the server itself. */
    boolean serve(@Nullable String user, ServerExchange exchange) {
        Received request = exchange.request();
        String number = requireNonNullElse(user, "").toLowerCase(Locale.ROOT);
        if (number.equals("silent")) {
            return true;
        }
        if (STATUS.matcher(number).matches()) {
            refuse(exchange, Integer.parseInt(number));
            return true;
        }
        if (!number.isEmpty() && !number.equals("echo") && !number.equals("ring")) {
            return false;
        }
        EchoCall call = echoes.get(request.toTag());
        if (call != null && call.serve(exchange)) {
            return true;
        }
        if (request.method().equals("CANCEL") || (request.toTag() != null && call == null)) {
            exchange.respond(481);
        } else if (request.method().equals("INVITE")) {
            invite(number, exchange);
        } else {
            boolean served =
                    request.method().equals("OPTIONS") || request.method().equals("MESSAGE");
            exchange.send(exchange.response(served ? 200 : 405).add("Allow", ALLOW));
        }
        return true;
    }

    /** Returns false if the ACK is not for one of the numbers. */
    boolean acknowledged(Received ack) {
        EchoCall call = echoes.get(ack.toTag());
        if (call != null) {
            call.acknowledged(ack);
        }
        return call != null;
    }

    private void invite(String number, ServerExchange invite) {
        if (number.isEmpty()) {
            invite.refuse(484, "The address has no user.");
        } else if (echoes.size() + ringing >= limit) {
            invite.refuse(503, "The lab server has " + limit + " calls already (rung.limits.calls).");
        } else if (number.equals("ring")) {
            ring(invite);
        } else {
            echo(invite);
        }
    }

    private void ring(ServerExchange invite) {
        invite.send(invite.response(180).add("Contact", contact("ring", invite)));
        ringing++;
        IntConsumer end = status -> {
            ringing--;
            invite.respond(status);
        };
        Timer deadline = endpoint.loop().schedule(LONGEST_RING_MS, () -> end.accept(480));
        invite.onCancel(() -> {
            deadline.cancel();
            end.accept(487);
        });
    }

    private void echo(ServerExchange invite) {
        MediaSession session;
        try {
            session = media.open(
                    new MediaOptions(AudioMode.ECHO, List.of(), SrtpMode.OPTIONAL, null, address.getAddress()));
        } catch (NoFreePortException e) {
            invite.refuse(503, String.valueOf(e.getMessage()));
            return;
        }
        String tag = invite.localTag();
        EchoCall call = new EchoCall(endpoint, invite, session, contact("echo", invite), () -> echoes.remove(tag));
        echoes.put(tag, call);
        call.answer(invite);
    }

    /** RFC 3261 §21.4 wants a header with some statuses. */
    private void refuse(ServerExchange exchange, int status) {
        Draft response = exchange.response(status);
        switch (status) {
            case 401 -> response.add("WWW-Authenticate", registrar.challenge());
            case 407 -> response.add("Proxy-Authenticate", registrar.challenge());
            case 405 -> response.add("Allow", "OPTIONS");
            default -> {}
        }
        exchange.send(response);
    }

    private String contact(String number, ServerExchange invite) {
        return "<sip:" + number + "@" + Hosts.format(address) + (invite.link().reliable() ? ";transport=tcp>" : ">");
    }
}
