package rung.media.live;

/** The ways into and out of one call's sound. Any thread may call. */
public interface LiveAudio {
    /** About what its listeners together make a call hold. */
    long LISTENING_BYTES = 160 << 10;

    /** If the call has ended, the listener is told so. */
    void listen(AudioListener listener);

    void leave(AudioListener listener);

    /** False while another voice speaks. */
    boolean speak(Voice voice);
}
