package rung.lab;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import rung.base.Budget;
import rung.base.Hosts;
import rung.base.Labels;
import rung.base.Memory;
import rung.media.MediaEngine;
import rung.media.MediaOptions;
import rung.media.MediaSession;
import rung.media.codec.Codec;
import rung.media.sdp.SdpException;
import rung.media.srtp.SrtpMode;
import rung.media.stream.AudioMode;
import rung.media.stream.NoFreePortException;
import rung.sip.Endpoint;
import rung.sip.net.Received;
import rung.sip.net.Timer;
import rung.sip.stack.ServerExchange;
import rung.sip.text.Draft;

/** What the lab server answers itself: each {@link LabNumber}, {@code silent}, and any status from 400 to 699. */
final class TestNumbers {
    private static final long LONGEST_RING_MS = 3_600_000;
    private static final Pattern STATUS = Pattern.compile("[4-6][0-9][0-9]");
    private static final String ALLOW = "INVITE, ACK, CANCEL, BYE, OPTIONS, INFO, UPDATE, MESSAGE";

    private static final String ONLY_G729 = """
            v=0
            o=lab 1 1 IN IP4 127.0.0.1
            s=-
            c=IN IP4 127.0.0.1
            t=0 0
            m=audio 0 RTP/AVP 18
            a=rtpmap:18 G729/8000
            """.replace("\n", "\r\n");

    private final Endpoint endpoint;
    private final InetSocketAddress address;
    private final Registrar registrar;
    private final MediaEngine media;
    private final int limit;
    private final Budget budget;
    private final Map<String, LabCall> calls = new HashMap<>();
    private int ringing;

    TestNumbers(
            Endpoint endpoint,
            InetSocketAddress address,
            Registrar registrar,
            MediaEngine media,
            int limit,
            Budget budget) {
        this.budget = budget;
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
        LabNumber called = LabNumber.named(number);
        // A phone that has registered under the name of a fault keeps it.
        if (!number.isEmpty() && (called == null || (called.showsFault() && registrar.find(user) != null))) {
            return false;
        }
        LabCall call = calls.get(request.toTag());
        if (call != null && call.serve(exchange)) {
            return true;
        }
        if (request.method().equals("CANCEL") || (request.toTag() != null && call == null)) {
            exchange.respond(481);
        } else if (request.method().equals("INVITE")) {
            invite(called, exchange);
        } else {
            boolean served =
                    request.method().equals("OPTIONS") || request.method().equals("MESSAGE");
            exchange.send(exchange.response(served ? 200 : 405).add("Allow", ALLOW));
        }
        return true;
    }

    /** Returns false if the ACK is not for one of the numbers. */
    boolean acknowledged(Received ack) {
        LabCall call = calls.get(ack.toTag());
        if (call != null) {
            call.acknowledged(ack);
        }
        return call != null;
    }

    private void invite(@Nullable LabNumber number, ServerExchange invite) {
        if (number == null) {
            invite.refuse(484, "The address has no user.");
        } else if (calls.size() + ringing >= limit) {
            invite.refuse(503, "The lab server has " + limit + " calls already (rung.limits.calls).");
        } else if (number == LabNumber.NO_CODEC) {
            // A refusal may list what the callee could take (RFC 3261 §21.4.26).
            invite.send(
                    invite.response(488).warn(305, "This number has only G729.").sdp(ONLY_G729));
        } else {
            Budget.Lease held = budget.lease(
                    MediaEngine.STREAM_BYTES + 3L * invite.request().weight());
            if (held == null) {
                invite.refuse(503, Memory.noRoomFor("another call at the lab server"));
            } else if (number == LabNumber.RING) {
                ring(invite, invite.response(180).add("Contact", contact(number, invite)), held::close);
            } else {
                withAudio(number, invite, held);
            }
        }
    }

    private void ring(ServerExchange invite, Draft progress, Runnable ended) {
        invite.send(progress);
        ringing++;
        IntConsumer end = status -> {
            ringing--;
            ended.run();
            invite.respond(status);
        };
        Timer deadline = endpoint.loop().schedule(LONGEST_RING_MS, () -> end.accept(480));
        invite.onCancel(() -> {
            deadline.cancel();
            end.accept(487);
        });
    }

    private void withAudio(LabNumber number, ServerExchange invite, Budget.Lease held) {
        AudioMode audio = number == LabNumber.ECHO ? AudioMode.ECHO : AudioMode.TONE;
        MediaSession session;
        try {
            session = media.openLossy(
                    new MediaOptions(audio, Codec.ALL, SrtpMode.OPTIONAL, null, address.getAddress()), number.loses);
        } catch (NoFreePortException e) {
            held.close();
            invite.refuse(503, String.valueOf(e.getMessage()));
            return;
        }
        if (number == LabNumber.EARLY_MEDIA) {
            announce(invite, session, held);
            return;
        }
        if (number == LabNumber.BUSY_TONE) {
            requireNonNull(session.live()).speak(new BusyTone());
        }
        String tag = invite.localTag();
        LabCall call =
                new LabCall(endpoint, invite, session, contact(number, invite), number == LabNumber.LOST_ACK, () -> {
                    calls.remove(tag);
                    held.close();
                });
        calls.put(tag, call);
        call.answer(invite);
        if (calls.containsKey(tag)) {
            held.resize(held.size() + session.extraBytes());
        }
    }

    /** An INVITE with no offer gets no early media, since the lab sends no reliable 183 to make one in. */
    private void announce(ServerExchange invite, MediaSession session, Budget.Lease held) {
        Runnable ended = () -> {
            session.close();
            held.close();
        };
        Draft progress = invite.response(183).add("Contact", contact(LabNumber.EARLY_MEDIA, invite));
        String offer = invite.request().message().sdp();
        try {
            ring(
                    invite,
                    offer == null ? progress : progress.sdp(session.answer(offer, address.getAddress(), false)),
                    ended);
        } catch (SdpException e) {
            ended.run();
            invite.send(invite.response(488).warn(305, String.valueOf(e.getMessage())));
        }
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

    private String contact(LabNumber number, ServerExchange invite) {
        return "<sip:" + Labels.of(number) + "@" + Hosts.format(address)
                + (invite.link().reliable() ? ";transport=tcp>" : ">");
    }
}
