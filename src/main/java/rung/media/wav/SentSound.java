package rung.media.wav;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;

/**
 * The file beside a recording that holds what its call sent, at the recording's sample rate. After a line that names the
 * format, it has these in little-endian order: by how many samples the recording starts later (8 bytes), and the samples.
 */
public final class SentSound {
    static final byte[] MAGIC = "Rung sent 1\n".getBytes(StandardCharsets.US_ASCII);
    static final int SAMPLES_AT = MAGIC.length + Long.BYTES;

    private SentSound() {}

    /** That of the recording. */
    public static Path beside(Path recording) {
        return WavFile.beside(recording, ".sent");
    }

    /** By how many samples the recording starts later. */
    static long lead(FileChannel file) throws IOException {
        ByteBuffer field = ByteBuffer.allocate(Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        file.read(field, MAGIC.length);
        return Math.max(0, field.getLong(0));
    }
}
