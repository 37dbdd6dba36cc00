package rung.call;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import rung.base.Labels;
import rung.base.Problem;
import rung.call.view.CallState;
import rung.call.view.CallView;
import rung.media.dtmf.DtmfInfo;
import rung.media.stream.AudioStats;
import rung.media.timeline.SoundKind;

/**
 * What a GET of one call, or a scenario, waits for.
 *
 * @param dtmf digits that must have been received, in a row
 * @param heard whether sound must have arrived, or must not have
 * @param heardAfterAnswer the same, where early media does not count
 * @param sound what must have been recognised
 * @param speaking whether the far end must be speaking now, or must not be
 * @param replied whether it must have replied to our latest sound, or must not have
 */
public record CallCondition(
        @Nullable CallState state,
        @Nullable String dtmf,
        @Nullable Boolean heard,
        @Nullable Boolean heardAfterAnswer,
        @Nullable SoundKind sound,
        @Nullable SoundKind soundAfterAnswer,
        @Nullable Boolean speaking,
        @Nullable Boolean replied) {
    public static final String NO_REPLY = "has had no reply to a clip, digits or speech of its own";

    public CallCondition {
        dtmf = dtmf == null ? null : dtmf.replaceAll("[\\s().-]", "").toUpperCase(Locale.ROOT);
        if (dtmf != null && (dtmf.isEmpty() || dtmf.chars().anyMatch(key -> DtmfInfo.KEYS.indexOf(key) < 0))) {
            throw Problem.badInput(
                    "The parameter \"dtmf\" takes the keys 0-9, *, A-D and #, which a URL writes as %23.");
        }
    }

    /**
     * Whether the call has all that is asked. With {@code fixed}, no other call can take its place, so the wait fails as
     * soon as it has ended.
     */
    public boolean metBy(CallView call, boolean fixed) {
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
    public @Nullable String lack(CallView call) {
        String which = "Call " + call.id();
        if (state != null && call.state() != state) {
            return which + " is " + Labels.of(call.state()) + ", not " + Labels.of(state) + ".";
        }
        if (dtmf != null && !call.dtmfReceived().contains(dtmf)) {
            return which + " has received the digits '" + call.dtmfReceived() + "', without '" + dtmf + "'.";
        }
        AudioStats audio = call.audio();
        boolean any = audio != null && audio.heard();
        boolean afterAnswer = audio != null && audio.soundAfterAnswer();
        if ((heard != null && heard != any) || (heardAfterAnswer != null && heardAfterAnswer != afterAnswer)) {
            return which
                    + (!any
                            ? " has heard no sound."
                            : afterAnswer
                                    ? " has heard sound after its answer."
                                    : " has heard early media, and no sound after an answer.");
        }
        if (sound == null && soundAfterAnswer == null && speaking == null && replied == null) {
            return null;
        }
        String lack = audio == null ? "has its audio off" : unrecognised(audio);
        return lack == null ? null : which + " " + lack + ".";
    }

    private @Nullable String unrecognised(AudioStats audio) {
        if (sound != null && !audio.sounds().contains(sound)) {
            return "has recognised " + others(sound, audio.sounds());
        } else if (soundAfterAnswer != null && !audio.soundsAfterAnswer().contains(soundAfterAnswer)) {
            return "has since an answer recognised " + others(soundAfterAnswer, audio.soundsAfterAnswer());
        } else if (speaking != null && !speaking.equals(audio.speaking())) {
            return speaking ? "hears no speech now" : "still hears speech";
        } else if (replied != null && replied != (audio.replyMs() != null)) {
            return replied ? NO_REPLY : "had a reply after " + audio.replyMs() + " ms";
        }
        return null;
    }

    private static String others(SoundKind wanted, List<SoundKind> found) {
        return "no " + wanted.words()
                + (found.isEmpty()
                        ? ""
                        : found.stream().map(SoundKind::words).collect(Collectors.joining(" and ", ", only ", "")));
    }
}
