package rung.lab;

import java.util.Arrays;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;
import rung.base.Labels;

/** The numbers that the lab takes calls on. All but the first two show a classic fault. */
enum LabNumber {
    ECHO(packet -> false),
    RING(packet -> false),
    /** Its RTP is lost on the way, as behind a firewall. */
    ONE_WAY(packet -> true),
    /** The same after two seconds. */
    AUDIO_STOPS(packet -> packet > 100),
    LOSSY(packet -> packet % 10 == 0),
    /** Our ACK never reaches it. */
    LOST_ACK(packet -> false),
    /** Plays a tone in a 183, and never answers. */
    EARLY_MEDIA(packet -> false),
    /** Answers, and plays a busy tone, as a gateway to an analogue line does. */
    BUSY_TONE(packet -> false),
    /** Has G.729 alone. */
    NO_CODEC(packet -> false);

    @SuppressWarnings("ImmutableEnumChecker") // The tests keep no state.
    final LongPredicate loses;

    LabNumber(LongPredicate loses) {
        this.loses = loses;
    }

    boolean showsFault() {
        return this != ECHO && this != RING;
    }

    /** Null if the user is none of them. */
    static @Nullable LabNumber named(String user) {
        return Arrays.stream(values())
                .filter(number -> Labels.of(number).equals(user))
                .findFirst()
                .orElse(null);
    }
}
