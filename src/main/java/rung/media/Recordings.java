package rung.media;

import java.io.IOException;
import java.nio.file.Path;

/** Reads what a call received. */
public final class Recordings {
    private Recordings() {}

    /** A valid WAV file, also while the call goes on. */
    public static byte[] read(Path recording) throws IOException {
        throw new UnsupportedOperationException();
    }
}
