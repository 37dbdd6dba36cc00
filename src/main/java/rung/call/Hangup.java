package rung.call;

import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import rung.sip.Exchange;
import rung.sip.Outcome;
import rung.sip.stack.ServerExchange;
import rung.sip.text.Escapes;
import rung.sip.text.UserHeaders;

/** Ends calls, from either side (RFC 3261 §15). */
final class Hangup {
    private Hangup() {}

    /** Hangs up in whatever way the state calls for: CANCEL, a refusal, or BYE. */
    static void hangUp(Call call, Command command, EndReason reason, UserHeaders headers) {
        if (call.ended()) {
            command.succeed();
        } else if (call.setup != null) {
            call.setup.hangUp(command, reason == EndReason.BYE ? EndReason.CANCELLED : reason);
        } else if (call.acceptance != null) {
            // A BYE must not overtake the ACK of our 2xx.
            call.acceptance.then(problem -> hangUp(call, command, reason, headers));
        } else {
            CompletableFuture<Outcome> bye = send(call, new Exchange(call.dialog, "BYE"), headers);
            call.end(EndedBy.LOCAL, reason);
            bye.thenAccept(command::settle);
        }
    }

    /** Ends an established call that cannot go on, and tells the peer why (RFC 3326). */
    static CompletableFuture<Outcome> abort(Call call, EndedBy by, EndReason reason, String why) {
        int cause = reason == EndReason.MEDIA_FAILED ? 488 : 408;
        CompletableFuture<Outcome> bye = sendBye(call, "SIP;cause=" + cause + ";text=" + Escapes.quote(why));
        call.end(by, reason);
        if (call.acceptance != null) {
            call.acceptance.settle();
        }
        return bye;
    }

    static CompletableFuture<Outcome> sendBye(Call call, @Nullable String reason) {
        Exchange bye = new Exchange(call.dialog, "BYE");
        if (reason != null) {
            bye.with((request, link) -> request.add("Reason", reason));
        }
        return send(call, bye, UserHeaders.NONE);
    }

    static void receive(Call call, ServerExchange bye) {
        bye.respond(200);
        if (call.setup instanceof Ringing ringing) {
            ringing.terminate(EndedBy.REMOTE, EndReason.CANCELLED);
        } else if (call.setup == null) {
            call.end(EndedBy.REMOTE, call.transfer == null ? EndReason.BYE : EndReason.TRANSFERRED);
            if (call.acceptance != null) {
                call.acceptance.settle();
            }
        }
    }

    /** The dialog stays known until the answer, so that a BYE that crosses ours gets its 200. */
    private static CompletableFuture<Outcome> send(Call call, Exchange bye, UserHeaders headers) {
        call.retain();
        bye.request().headers(headers);
        return bye.start().whenComplete((outcome, failure) -> call.release());
    }
}
