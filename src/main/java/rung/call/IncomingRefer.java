package rung.call;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import rung.base.Problem;
import rung.base.Withheld;
import rung.call.view.CallState;
import rung.call.view.CallView;
import rung.call.view.EndedBy;
import rung.phone.Phone;
import rung.sip.AwaitedRequest;
import rung.sip.Expectation;
import rung.sip.RequestOutcome;
import rung.sip.net.Received;
import rung.sip.stack.ServerExchange;
import rung.sip.text.Address;
import rung.sip.text.UserHeaders;
import rung.wire.Header;
import rung.wire.Party;
import rung.wire.SipUri;

/** The peer's REFER: dials where it points, and reports how that went (RFC 3515 §2.4). */
final class IncomingRefer {
    private IncomingRefer() {}

    static void receive(Call call, ServerExchange refer) {
        Received request = refer.request();
        List<String> targets = request.message().values("Refer-To");
        if (targets.size() != 1) {
            refer.refuse(400, "A REFER needs exactly one Refer-To.");
            return;
        }
        // Following a REFER spends the user's money at a peer's word, so it takes the user's leave.
        if (!call.phone.account().followTransfers() || call.state() != CallState.ESTABLISHED) {
            refer.refuse(
                    603,
                    call.phone.account().followTransfers()
                            ? "The call is not established."
                            : "This phone's followTransfers is off.");
            return;
        }
        if (call.transfers.following()) {
            refer.refuse(491, "An earlier REFER is still being followed.");
            return;
        }
        Invite invite;
        try {
            invite = invite(call.phone, targets.get(0), request.header("Referred-By"));
        } catch (Problem unusable) {
            refer.refuse(400, unusable.detail());
            return;
        }
        Withheld barred = call.dialog().provenance().barsUri(invite.to().uri(), "a REFER");
        if (barred != null) {
            refer.refuse(603, barred.detail());
            return;
        }
        refer.send(refer.response(202).add("Contact", "<" + call.dialog().contact(refer.link()) + ">"));
        call.retain();
        call.transfers.follow();
        CompletableFuture<RequestOutcome> trying = notify(call, request, "100 Trying", "active;expires=60");
        dial(call, invite)
                .whenComplete((result, failure) -> call.transfers.followed())
                .thenCombine(trying, (result, sent) -> result)
                .thenCompose(result -> notify(call, request, result, "terminated;reason=noresource"))
                .thenRun(call::release);
    }

    private static Invite invite(Phone phone, String referTo, @Nullable String referredBy) {
        String text = Party.read(referTo).uri();
        SipUri uri = SipUri.parse(text);
        List<Header> headers = new ArrayList<>();
        if (uri != null
                && !requireNonNullElse(uri.parameter("method"), "INVITE").equalsIgnoreCase("INVITE")) {
            throw Problem.badInput("Only a Refer-To for an INVITE is followed.");
        }
        // Of the URI's headers only this one is taken: others could forge the request (RFC 3261 §19.1.5).
        String replaces = uri == null ? null : uri.header("Replaces");
        if (replaces != null) {
            headers.add(new Header("Replaces", replaces));
        }
        if (referredBy != null) {
            headers.add(new Header("Referred-By", referredBy));
        }
        Address to = phone.address(
                "Refer-To", uri == null ? text : uri.withHeaders("").toString().replaceFirst("(?i);method=INVITE", ""));
        return Invite.plain(to, new UserHeaders(headers, null, null));
    }

    /** The status and reason with which the new call's INVITE ended. */
    private static CompletableFuture<String> dial(Call call, Invite invite) {
        try {
            OutgoingInvite outgoing = call.board.dial(call.phone, invite, Expectation.USUAL, call);
            return outgoing.command.result.handle((view, failure) -> {
                CallView end = outgoing.call.view();
                if (failure == null || (end.sipStatus() != null && end.sipStatus() >= 300)) {
                    return end.sipStatus() + " " + end.sipReason();
                }
                return end.endedBy() == EndedBy.TIMEOUT ? "408 Request Timeout" : "503 Service Unavailable";
            });
        } catch (Problem full) {
            return CompletableFuture.completedFuture("503 Service Unavailable");
        }
    }

    private static CompletableFuture<RequestOutcome> notify(Call call, Received refer, String status, String state) {
        return new AwaitedRequest(call.dialog(), "NOTIFY")
                .with((request, link) -> request.add(
                                "Contact", "<" + call.dialog().contact(link) + ">")
                        .add("Event", "refer;id=" + refer.cseq())
                        .add("Subscription-State", state)
                        .body("message/sipfrag;version=2.0", "SIP/2.0 " + status + "\r\n"))
                .start();
    }
}
