package rung.call.invite;

import org.jspecify.annotations.Nullable;
import rung.sip.AwaitedRequest;
import rung.sip.Dialog;
import rung.sip.net.Received;

/** Acknowledges reliable provisional responses (RFC 3262 §4). */
public final class Pracks {
    private Pracks() {}

    public static boolean reliable(Received response) {
        return response.number("RSeq", -1) >= 0 && response.lists("Require", "100rel");
    }

    /** Whether a reliable response is the next after {@code last}, which is -1 before the first. */
    public static boolean inOrder(Received response, long last) {
        return last < 0 || response.number("RSeq", -1) == last + 1;
    }

    /** Sends PRACK if the response calls for one, and returns the RSeq that is now the last. */
    public static long acknowledge(Dialog dialog, Received response, long last, @Nullable String answer) {
        if (!reliable(response) || !inOrder(response, last)) {
            return last;
        }
        long rseq = response.number("RSeq", -1);
        new AwaitedRequest(dialog, "PRACK")
                .with((prack, link) -> {
                    prack.add("RAck", rseq + " " + response.cseq() + " INVITE");
                    if (answer != null) {
                        prack.sdp(answer);
                    }
                })
                .start();
        return rseq;
    }
}
