package rung.media.timeline;

import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What has been recognised in one direction. Times are milliseconds since the epoch. */
public final class Sounds {
    private static final int MOST = 64;

    private final List<Timeline.Sound> past = new ArrayList<>(0);
    private final Set<SoundKind> kinds = EnumSet.noneOf(SoundKind.class);
    private final Set<SoundKind> kindsAfterAnswer = EnumSet.noneOf(SoundKind.class);
    private Timeline.@Nullable Sound current;
    private boolean condensed;

    public void began(SoundKind kind, long ms, boolean early) {
        current = new Timeline.Sound(kind, Instant.ofEpochMilli(ms), 0, early);
        kinds.add(kind);
        if (!early) {
            kindsAfterAnswer.add(kind);
        }
    }

    /** Returns the sound that has ended. The first is kept, and speech is dropped before tones, which tell more. */
    public Timeline.@Nullable Sound ended(long ms) {
        Timeline.Sound sound = current(ms);
        current = null;
        if (sound != null) {
            if (past.size() == MOST - 1) {
                past.remove(past.stream()
                        .skip(1)
                        .filter(old -> old.kind() == SoundKind.SPEECH)
                        .findFirst()
                        .orElse(past.get(1)));
                condensed = true;
            }
            past.add(sound);
        }
        return sound;
    }

    /** The one that goes on, as far as it has come. */
    public Timeline.@Nullable Sound current(long nowMs) {
        return current == null
                ? null
                : new Timeline.Sound(
                        current.kind(),
                        current.start(),
                        Math.max(0, nowMs - current.start().toEpochMilli()),
                        current.early());
    }

    public boolean speaking() {
        return current != null && current.kind() == SoundKind.SPEECH;
    }

    public List<Timeline.Sound> list(long nowMs) {
        Timeline.Sound newest = current(nowMs);
        return newest == null
                ? List.copyOf(past)
                : Stream.concat(past.stream(), Stream.of(newest)).toList();
    }

    /** Every kind that was ever recognised, also those that the list has dropped. */
    public List<SoundKind> kinds(boolean afterAnswer) {
        return List.copyOf(afterAnswer ? kindsAfterAnswer : kinds);
    }

    boolean condensed() {
        return condensed;
    }
}
