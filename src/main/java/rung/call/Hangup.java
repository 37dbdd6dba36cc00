package rung.call;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import rung.call.view.EndReason;
import rung.call.view.EndedBy;
import rung.sip.AwaitedRequest;
import rung.sip.RequestOutcome;
import rung.sip.stack.ServerExchange;
import rung.sip.text.Escapes;
import rung.sip.text.UserHeaders;
import rung.wire.Header;

/** Ends calls, from either side (RFC 3261 §15). */
final class Hangup {
    private Hangup() {}

    /** Hangs up in whatever way the state calls for: CANCEL, a refusal, or BYE. */
    static void hangUp(Call call, Command command, EndReason reason, UserHeaders headers) {
        if (call.ended()) {
            command.succeed();
        } else if (call.setup() != null) {
            call.setup().hangUp(command, reason == EndReason.BYE ? EndReason.CANCELLED : reason, headers);
        } else if (call.awaitedAck() != null) {
            // A BYE must not overtake the ACK of our 2xx.
            call.awaitedAck().then(problem -> hangUp(call, command, reason, headers));
        } else {
            CompletableFuture<RequestOutcome> bye = sendBye(call, headers);
            call.end(EndedBy.LOCAL, reason);
            bye.thenAccept(command::settle);
        }
    }

    /** Ends a call that cannot go on, and tells the peer why (RFC 3326). */
    static void abort(Call call, EndedBy by, EndReason reason, String why) {
        int cause = reason == EndReason.MEDIA_FAILED ? 488 : 408;
        Header header = new Header("Reason", "SIP;cause=" + cause + ";text=" + Escapes.quote(why));
        UserHeaders headers = new UserHeaders(List.of(header), null, null);
        if (call.setup() != null) {
            call.setup().hangUp(Command.unwatched(call), reason, headers);
        } else {
            sendBye(call, headers);
            call.end(by, reason);
        }
    }

    static void receive(Call call, ServerExchange bye) {
        bye.respond(200);
        if (call.setup() instanceof IncomingInvite incoming) {
            incoming.terminate(EndedBy.REMOTE, EndReason.CANCELLED);
        } else if (call.setup() == null) {
            OutgoingRefer transfer = call.transfers.ours();
            call.end(EndedBy.REMOTE, transfer != null && transfer.accepted() ? EndReason.TRANSFERRED : EndReason.BYE);
        }
    }

    /** The dialog stays known until the answer, so that a BYE that crosses ours gets its 200. */
    static CompletableFuture<RequestOutcome> sendBye(Call call, UserHeaders headers) {
        AwaitedRequest bye = new AwaitedRequest(call.dialog(), "BYE");
        call.retain();
        bye.request().headers(headers);
        return bye.start().whenComplete((outcome, failure) -> call.release());
    }
}
