package rung.media.hearing;

import org.jspecify.annotations.Nullable;
import rung.media.timeline.SoundKind;

/** Keeps to one kind at a time, each after the one before. */
final class CurrentSound {
    private final Recognitions told;

    private @Nullable SoundKind kind;
    private long since;
    private long until;

    CurrentSound(Recognitions told) {
        this.told = told;
    }

    boolean is(SoundKind other) {
        return kind == other;
    }

    long since() {
        return since;
    }

    /** Where it was last heard. */
    long until() {
        return until;
    }

    void begin(SoundKind next, long at) {
        endBy(at);
        kind = next;
        since = Math.max(at, until);
        until = since;
        told.began(next, since);
    }

    void reach(long at) {
        until = Math.max(until, at);
    }

    void end() {
        endBy(until);
    }

    void endBy(long latest) {
        SoundKind ended = kind;
        if (ended != null) {
            kind = null;
            until = Math.max(since, Math.min(until, latest));
            told.ended(ended, until);
        }
    }
}
