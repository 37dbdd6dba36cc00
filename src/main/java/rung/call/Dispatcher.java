package rung.call;

import static java.util.Objects.requireNonNull;

import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import rung.media.dtmf.DtmfInfo;
import rung.phone.Phone;
import rung.phone.Phones;
import rung.phone.Requests;
import rung.sip.Agent;
import rung.sip.Dialog;
import rung.sip.Endpoint;
import rung.sip.SipService;
import rung.sip.Strays;
import rung.sip.net.Received;
import rung.sip.stack.ServerExchange;
import rung.wire.SipUri;

/** Hands each message that arrives to the phone, call or subscription that it is for. */
@Component
final class Dispatcher implements Endpoint.Handler {
    private static final Set<String> NEED_DIALOG = Set.of("BYE", "INFO", "UPDATE", "PRACK");

    private final Phones phones;
    private final Requests requests;
    private final Switchboard board;
    private final Arrivals arrivals;

    Dispatcher(SipService sip, Phones phones, Requests requests, Switchboard board) {
        this.phones = phones;
        this.requests = requests;
        this.board = board;
        arrivals = new Arrivals(board);
        sip.serve(this);
    }

    @Override
    public @Nullable String phoneOf(Received message) {
        Phone phone = phones.addressedBy(message);
        return phone == null ? null : phone.name();
    }

    @Override
    public void request(ServerExchange exchange) {
        if (exchange.request().method().equals("CANCEL")) {
            exchange.refuse(481, "No INVITE matches this CANCEL.");
        } else if (Screening.methodAndScheme(exchange)) {
            if (exchange.request().toTag() == null) {
                outsideDialog(exchange);
            } else {
                insideDialog(exchange);
            }
        }
    }

    @Override
    public void ack(Received ack) {
        Call call = board.byTag(ack.toTag());
        if (call != null && call.acceptance != null && call.dialogOf(ack) != null) {
            call.acceptance.ack(ack);
        }
    }

    /** Only a 2xx to an INVITE needs anything: its ACK, and a BYE if it is from a second fork. */
    @Override
    public void stray(Received response) {
        Phone phone = phones.addressedBy(response);
        if (phone == null
                || !response.success()
                || !board.sip.endpoint().transactions().answersOurInvite(response)) {
            return;
        }
        Call call = board.byTag(response.fromTag());
        if (call != null && call.acknowledgement != null && Objects.equals(call.dialog.remoteTag(), response.toTag())) {
            if (!call.acknowledgement.repeatFor(response)) {
                Strays.dismiss(call.dialog, response, false);
            }
            return;
        }
        Dialog fork = call == null || response.toTag() == null ? null : call.forks.get(response.toTag());
        if (fork == null) {
            Strays.dismiss(phone.agent(), response, true);
        } else {
            fork.confirm(response, response.link());
            Strays.dismiss(fork, response, true);
        }
    }

    private void outsideDialog(ServerExchange exchange) {
        Received request = exchange.request();
        String method = request.method();
        Phone phone = exchange.phone() == null ? null : phones.find(exchange.phone());
        if (NEED_DIALOG.contains(method)) {
            exchange.respond(481);
        } else if (phone == null && !(method.equals("OPTIONS") && asksTheHost(request))) {
            exchange.refuse(404, "No phone has the user in the Request-URI.");
        } else if (Screening.extensionsAndBody(exchange)) {
            switch (method) {
                case "INVITE" -> arrivals.invite(requireNonNull(phone), exchange);
                case "REFER" -> exchange.refuse(603, "A REFER is followed only inside a call.");
                case "OPTIONS" -> options(exchange);
                default -> exchange.respond(200);
            }
        }
    }

    private void insideDialog(ServerExchange exchange) {
        Received request = exchange.request();
        Call call = board.byTag(request.toTag());
        Dialog dialog = call == null ? null : call.dialogOf(request);
        if (call == null || dialog == null) {
            if (!request.method().equals("NOTIFY") || !requests.notified(exchange)) {
                exchange.respond(481);
            }
        } else if (call.ended()
                && !request.method().equals("BYE")
                && !request.method().equals("NOTIFY")) {
            exchange.respond(481);
        } else if (!dialog.accept(request)) {
            exchange.refuse(500, "The CSeq is lower than that of an earlier request.");
        } else if (Screening.extensionsAndBody(exchange)) {
            inCall(call, dialog, exchange);
        }
    }

    private static void inCall(Call call, Dialog dialog, ServerExchange exchange) {
        Received request = exchange.request();
        switch (request.method()) {
            case "BYE" -> Hangup.receive(call, exchange);
            case "INVITE", "UPDATE" -> PeerModification.receive(call, dialog, exchange);
            case "REFER" -> Referral.receive(call, exchange);
            case "OPTIONS" -> options(exchange);
            case "PRACK" -> {
                if (call.setup instanceof Ringing ringing) {
                    ringing.prack(exchange);
                } else {
                    exchange.respond(481);
                }
            }
            case "INFO" -> {
                exchange.respond(200);
                Character key = DtmfInfo.digit(
                        request.header("Content-Type"), request.message().bodyText());
                if (key != null) {
                    call.digit(key);
                }
            }
            case "NOTIFY" -> {
                exchange.respond(200);
                if (call.transfer != null) {
                    call.transfer.notified(request);
                }
            }
            default -> exchange.respond(200);
        }
    }

    private static boolean asksTheHost(Received request) {
        SipUri uri = SipUri.parse(request.requestUri());
        return uri != null && uri.user() == null;
    }

    /** RFC 3261 §11.2. */
    private static void options(ServerExchange exchange) {
        exchange.send(exchange.response(200)
                .add("Allow", Agent.ALLOW)
                .add("Supported", Agent.SUPPORTED)
                .add("Accept", Screening.ACCEPT + ", " + DtmfInfo.CONTENT_TYPE + ", message/sipfrag, text/plain")
                .add("Server", "Rung"));
    }
}
