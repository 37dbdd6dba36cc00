package rung.call;

import static java.util.Objects.requireNonNullElse;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import rung.base.Problem;
import rung.call.view.EndReason;
import rung.sip.AwaitedRequest;
import rung.sip.Dialog;
import rung.sip.net.Received;
import rung.sip.text.UserHeaders;
import rung.wire.Header;
import rung.wire.PercentEncoding;
import rung.wire.SipUri;

/** Our REFER, and the NOTIFYs that tell how it went (RFC 3515, RFC 5589). */
final class OutgoingRefer {
    private static final Pattern STATUS_LINE = Pattern.compile("\\s*SIP/2\\.0 +([1-6][0-9][0-9]) *([^\\r\\n]*)");

    private static final int LATE_NOTIFY_T1S = 6;

    private final Call call;
    private final Command command;
    private final long earlierCseq;
    private boolean accepted;

    /** Sends the REFER. The command ends with the outcome of the peer's new call, not with the 202. */
    OutgoingRefer(Call call, String target, UserHeaders headers, Command command) {
        this.call = call;
        this.command = command;
        earlierCseq = call.transfers.acceptedCseq();
        call.transfers.began(this);
        AwaitedRequest refer = new AwaitedRequest(call.dialog(), "REFER")
                .with((request, link) -> request.add(
                                "Contact", "<" + call.dialog().contact(link) + ">")
                        .add("Refer-To", target)
                        .add(
                                "Referred-By",
                                "<" + call.dialog().agent().address().uri() + ">"));
        refer.request().headers(headers);
        refer.start().thenAccept(outcome -> {
            Received response = outcome.response();
            if (response != null && response.success()) {
                accepted = true;
                call.transfers.accepted(response.cseq());
            } else if (call.transfers.ended(this)) {
                command.settle(outcome);
            }
        });
        command.whenLate(() -> {
            if (call.transfers.ended(this)) {
                command.fail(command.timeout("No NOTIFY told the outcome of the transfer in time."));
            }
        });
    }

    /** The Refer-To that makes the peer take over the other call's far end (RFC 3891). */
    static String replacing(Call other) {
        Dialog dialog = other.dialog();
        // A server routes an address of record, but may refuse to relay to a Contact.
        SipUri uri = dialog.agent().identity().server() == null ? null : SipUri.parse(dialog.remoteUri());
        String replaces = dialog.callId() + ";to-tag=" + dialog.remoteTag() + ";from-tag=" + dialog.localTag();
        return "<" + (uri == null ? dialog.target() : uri.withHeaders("")) + "?Replaces="
                + PercentEncoding.uriHeader(replaces) + ">";
    }

    /** Whether the peer has taken the REFER on. */
    boolean accepted() {
        return accepted;
    }

    /** The last NOTIFY may be just behind the BYE. Many peers send none after it, so the wait is short. */
    void callEnded() {
        call.loop().schedule((long) LATE_NOTIFY_T1S * call.t1(), () -> {
            if (call.transfers.ended(this)) {
                command.refused("The call ended, and no NOTIFY told whether the transfer worked.");
            }
        });
    }

    /** Takes a NOTIFY, which has been answered. One about the REFER before this one is passed over (§2.4.6). */
    void notified(Received notify) {
        String event = requireNonNullElse(notify.header("Event"), "");
        if (!event.regionMatches(true, 0, "refer", 0, 5)
                || Long.toString(earlierCseq).equals(Header.parameter(event, "id"))) {
            return;
        }
        accepted = true;
        Matcher line = STATUS_LINE.matcher(requireNonNullElse(notify.message().bodyText(), ""));
        int status = line.lookingAt() ? Integer.parseInt(line.group(1)) : 0;
        boolean last =
                requireNonNullElse(notify.header("Subscription-State"), "").regionMatches(true, 0, "terminated", 0, 10);
        if (status >= 200) {
            conclude(status, line.group(2).strip());
        } else if (last && call.transfers.ended(this)) {
            command.refused("The peer ended its reports without the outcome of the transfer.");
        }
    }

    private void conclude(int status, String reason) {
        call.transfers.ended(this);
        Integer expect = command.expectation().expect();
        Runnable report = command::succeed;
        if (expect == null ? status >= 300 : expect != status) {
            String detail =
                    "The peer accepted the REFER, and its call to the target ended with " + status + " " + reason + ".";
            Problem problem = new Problem(
                    Problem.Kind.REFUSED,
                    detail,
                    new Problem.Sip(status, reason, call.view().flow(), null));
            report = () -> command.fail(problem);
        }
        if (status >= 300) {
            report.run();
            return;
        }
        // The transfer has worked whatever becomes of the BYE, which often crosses the peer's own.
        Command bye = Command.unwatched(call);
        Runnable then = report;
        bye.result.whenComplete((view, failure) -> then.run());
        command.whenLate(then);
        Hangup.hangUp(call, bye, EndReason.TRANSFERRED, UserHeaders.NONE);
    }
}
