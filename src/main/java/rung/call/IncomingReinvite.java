package rung.call;

import java.util.concurrent.ThreadLocalRandom;
import rung.media.sdp.SdpException;
import rung.sip.Dialog;
import rung.sip.net.Received;
import rung.sip.stack.ServerExchange;
import rung.sip.text.Draft;

/** Answers the peer's re-INVITE or UPDATE (RFC 3261 §14.2, RFC 3311 §5.2). */
final class IncomingReinvite {
    private IncomingReinvite() {}

    static void receive(Call call, Dialog dialog, ServerExchange exchange) {
        Received request = exchange.request();
        boolean invite = request.method().equals("INVITE");
        String offer = request.message().sdp();
        if (((invite || offer != null) && collides(call, dialog, exchange, invite))
                || SessionTimer.refuseIfTooShort(exchange, call.board.sip)) {
            return;
        }
        if (offer != null && call.setup() != null) {
            call.setup().follow(dialog);
        }
        Draft ok = call.introduce(exchange.response(200), exchange.link());
        try {
            if (offer != null) {
                ok.sdp(call.answer(offer, exchange.link()));
            } else if (invite) {
                ok.sdp(call.media.fullOffer(dialog.agent().mediaAddress(exchange.link()), call.localHold()));
            }
        } catch (SdpException e) {
            exchange.send(exchange.response(488).warn(305, String.valueOf(e.getMessage())));
            return;
        }
        dialog.refreshTarget(request);
        if (call.setup() == null) {
            call.timer.accept(request, ok);
            call.reach.accepted();
        } else if (offer != null) {
            call.setup().renegotiated(dialog);
        }
        if (invite) {
            AwaitedAck earlier = call.awaitedAck();
            new AwaitedAck(call, exchange, ok, offer == null);
            if (earlier != null) {
                earlier.settle();
            }
        } else {
            exchange.send(ok);
        }
        call.publish();
    }

    /** Refuses if an earlier INVITE or offer is still open, and returns whether it did. */
    private static boolean collides(Call call, Dialog dialog, ServerExchange exchange, boolean invite) {
        boolean setupOpen = call.setup() != null && (invite || !call.setup().negotiated(dialog));
        if (setupOpen && call.setup() instanceof IncomingInvite) {
            int seconds = ThreadLocalRandom.current().nextInt(11);
            exchange.send(exchange.response(500).add("Retry-After", Integer.toString(seconds)));
        } else if (setupOpen
                || call.offering(invite)
                || (call.awaitedAck() != null && call.awaitedAck().awaitsAnswer())) {
            exchange.respond(491);
        }
        return exchange.answered();
    }
}
