package rung.web;

import static java.util.Objects.requireNonNull;

import java.util.Locale;
import org.jspecify.annotations.Nullable;
import rung.base.Labels;
import rung.base.Problem;
import rung.call.view.CallState;
import rung.call.view.CallView;
import rung.media.stream.AudioStats;

/**
 * What a GET of one call waits for.
 *
 * @param dtmf digits that must have been received, in a row
 * @param heard whether sound must have arrived
 * @param heardAfterAnswer the same, where early media does not count
 */
record CallCondition(@Nullable CallState state, @Nullable String dtmf, boolean heard, boolean heardAfterAnswer) {
    /**
     * Whether the call has all that is asked. With {@code fixed}, no other call can take its place, so the wait fails as
     * soon as it has ended.
     */
    boolean metBy(CallView call, boolean fixed) {
        String lack = lack(call);
        if (lack != null && fixed && call.state() == CallState.ENDED) {
            throw new Problem(
                    Problem.Kind.TIMEOUT,
                    lack + " Its endReason is " + Labels.of(requireNonNull(call.endReason())) + ".",
                    new Problem.Sip(call.sipStatus(), call.sipReason(), call.flow(), call.fault()));
        }
        return lack == null;
    }

    /** A sentence on what the call still lacks; null if nothing. */
    @Nullable
    String lack(CallView call) {
        String which = "Call " + call.id();
        if (state != null && call.state() != state) {
            return which + " is " + Labels.of(call.state()) + ", not " + Labels.of(state) + ".";
        }
        if (dtmf != null
                && !call.dtmfReceived()
                        .contains(dtmf.replaceAll("[\\s().-]", "").toUpperCase(Locale.ROOT))) {
            return which + " has received the digits '" + call.dtmfReceived() + "', without '" + dtmf + "'.";
        }
        AudioStats audio = call.audio();
        if ((heard || heardAfterAnswer) && (audio == null || !audio.heard())) {
            return which + " has heard no sound.";
        }
        return heardAfterAnswer && audio != null && !audio.soundAfterAnswer()
                ? which + " has heard early media, and no sound after an answer."
                : null;
    }
}
