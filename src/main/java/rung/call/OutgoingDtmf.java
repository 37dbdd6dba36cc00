package rung.call;

import java.util.Locale;
import org.jspecify.annotations.Nullable;
import rung.base.Problem;
import rung.call.view.EndReason;
import rung.call.view.EndedBy;
import rung.media.dtmf.DtmfInfo;
import rung.media.timeline.DtmfMode;
import rung.sip.AwaitedRequest;
import rung.sip.text.Escapes;

/** Sends key presses: in the RTP stream, as events (RFC 4733) or tones, or as one INFO each. */
public final class OutgoingDtmf {
    private static final int MOST_KEYS = 128;

    private OutgoingDtmf() {}

    /** The keys in what was typed, without the spaces and marks that group a number. */
    public static String keys(String typed) {
        String keys =
                Escapes.oneLine("digits", typed).replaceAll("[\\s().-]", "").toUpperCase(Locale.ROOT);
        if (keys.isEmpty()
                || keys.length() > MOST_KEYS
                || keys.chars().anyMatch(key -> DtmfInfo.KEYS.indexOf(key) < 0)) {
            throw Problem.badInput("digits must be 1 to " + MOST_KEYS + " of the keys 0-9, *, # and A-D.");
        }
        return keys;
    }

    /** With no mode, RTP if it is negotiated and else INFO. */
    static void send(Call call, String keys, @Nullable DtmfMode mode, Command command) {
        if (mode == DtmfMode.INFO || (mode == null && !call.media.canSendDtmf())) {
            call.mustBeEstablished("send INFO");
            byInfo(call, keys, 0, command.awaiting("The answer to the INFO"));
        } else if (mode == DtmfMode.INBAND || call.media.canSendDtmf()) {
            command.expectation().mustFit("a digit in RTP", 200);
            command.awaiting("The end of the digits").follow(call.media.sendDtmf(keys, mode == DtmfMode.INBAND));
        } else {
            throw call.view().conflict("it sends no RTP with telephone-event; use \"mode\": \"info\" or \"inband\"");
        }
    }

    /** Each waits for the one before, so that they cannot arrive out of order. */
    private static void byInfo(Call call, String keys, int index, Command command) {
        call.media.infoDigitSent();
        new AwaitedRequest(call.dialog(), "INFO")
                .with((info, link) -> info.body(DtmfInfo.CONTENT_TYPE, DtmfInfo.body(keys.charAt(index))))
                .start()
                .thenAccept(outcome -> {
                    if (outcome.status() == 481) {
                        call.end(EndedBy.REMOTE, EndReason.DIALOG_LOST); // RFC 3261 §12.2.1.2
                    }
                    if (!outcome.success() || index + 1 == keys.length()) {
                        command.settle(outcome);
                    } else if (call.ended()) {
                        command.refused("Call " + call.id() + " ended before every digit was sent.");
                    } else {
                        byInfo(call, keys, index + 1, command);
                    }
                });
    }
}
