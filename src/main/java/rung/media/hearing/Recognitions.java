package rung.media.hearing;

import rung.media.timeline.SoundKind;

/** Is told what is recognised, with where it lies in the stream: a count of samples at 8 kHz, which may be long past. */
interface Recognitions {
    /** Once for each press, with where its tones began. */
    void digit(char key, long at);

    /** The last digit's tones still sound. */
    void held(long at);

    /** A sound has risen clearly above the line's background, and has lasted. */
    void onset(long at, boolean likeOurTone);

    /** One kind goes on at a time. A tone goes on through the pauses of its cadence. */
    void began(SoundKind kind, long at);

    void ended(SoundKind kind, long at);
}
