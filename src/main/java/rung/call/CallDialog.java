package rung.call;

import java.util.Set;
import rung.base.Memory;
import rung.base.Withheld;
import rung.media.dtmf.DtmfInfo;
import rung.sip.Dialog;
import rung.sip.net.Received;
import rung.sip.stack.ServerExchange;

/** The dialog of a call, early or confirmed, as the dispatcher sees it. */
public final class CallDialog {
    private static final Set<String> DESCRIBE_SESSION = Set.of("INVITE", "UPDATE", "PRACK");

    private final Call call;
    private final Dialog dialog;

    CallDialog(Call call, Dialog dialog) {
        this.call = call;
        this.dialog = dialog;
    }

    /** Returns false after refusing a request that is too late, too large, out of order (RFC 3261 §12.2.2), or a way off TLS. */
    public boolean admit(ServerExchange exchange) {
        Received request = exchange.request();
        String method = request.method();
        // The BYE often overtakes the last NOTIFY of a transfer.
        boolean late = call.ended() && method.equals("NOTIFY");
        Withheld barred =
                DESCRIBE_SESSION.contains(method) ? dialog.provenance().barsRequest(request) : null;
        if (call.ended() && !method.equals("BYE") && !late) {
            exchange.respond(481);
        } else if (barred != null) {
            exchange.refuse(403, barred.detail());
        } else if (!method.equals("BYE") && !call.board.memory.takes(call, request)) {
            exchange.send(
                    exchange.response(500).add("Retry-After", "5").warn(399, Memory.noRoomFor("so large a request")));
        } else if (!dialog.accept(request) && !late) {
            exchange.refuse(500, "The CSeq is lower than that of an earlier request.");
        }
        return !exchange.answered();
    }

    /** Answers a request that was admitted. */
    public void receive(ServerExchange exchange) {
        Received request = exchange.request();
        switch (request.method()) {
            case "BYE" -> Hangup.receive(call, exchange);
            case "INVITE", "UPDATE" -> IncomingReinvite.receive(call, dialog, exchange);
            case "REFER" -> IncomingRefer.receive(call, exchange);

            case "PRACK" -> {
                if (call.setup() instanceof IncomingInvite incoming) {
                    incoming.prack(exchange);
                } else {
                    exchange.respond(481);
                }
            }
            case "INFO" -> {
                exchange.respond(200);
                Character key = DtmfInfo.digit(
                        request.header("Content-Type"), request.message().bodyText());
                if (key != null && call.media.infoDigitArrived(key)) {
                    call.digit(key);
                }
            }
            case "NOTIFY" -> {
                exchange.respond(200);
                OutgoingRefer transfer = call.transfers.ours();
                if (transfer != null) {
                    transfer.notified(request);
                }
            }
            default -> exchange.respond(200);
        }
    }
}
