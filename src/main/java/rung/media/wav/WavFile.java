package rung.media.wav;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;
import rung.media.codec.Codec;
import rung.media.codec.Pcm;

/** The files that hold what calls received: WAV, 16-bit, mono. */
public final class WavFile {
    public static final int HEADER = 44;
    private static final int RATE_AT = 24;

    private WavFile() {}

    /** The whole of a {@link WavSnapshot}. */
    public static byte[] read(Path recording) throws IOException {
        try (WavSnapshot wav = WavSnapshot.of(recording, Recorded.RECEIVED)) {
            return wav.stream().readAllBytes();
        }
    }

    /** Sets the sizes in the header, which a crash leaves unset. If there is no file, it makes an empty one. */
    public static void mend(Path recording) throws IOException {
        try (FileChannel file = Files.exists(recording)
                ? FileChannel.open(recording, StandardOpenOption.READ, StandardOpenOption.WRITE)
                : create(recording, header(HEADER, Pcm.NARROWBAND, 1))) {
            write(file, header(Math.max(HEADER, file.size() & ~1L), rate(file), 1), 0);
        }
    }

    /** The sample rate in the header, or 8 kHz if a crash has left none. */
    static int rate(FileChannel file) throws IOException {
        ByteBuffer field = ByteBuffer.allocate(Integer.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        file.read(field, RATE_AT);
        int rate = field.getInt(0);
        return Codec.ALL.stream().anyMatch(codec -> codec.sampleRate == rate) ? rate : Pcm.NARROWBAND;
    }

    static Path beside(Path recording, String ending) {
        return recording.resolveSibling(recording.getFileName().toString().replaceFirst("(\\.wav)?$", ending));
    }

    /** Makes an empty recording that only its owner can read. */
    static FileChannel create(Path path, ByteBuffer header) throws IOException {
        Path directory = path.toAbsolutePath().getParent();
        if (directory != null && !Files.isDirectory(directory)) {
            Files.createDirectories(directory, permissions(path, "rwx------"));
        }
        Files.deleteIfExists(path);
        FileChannel file = FileChannel.open(
                path,
                Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.READ, StandardOpenOption.WRITE),
                permissions(path, "rw-------"));
        try {
            write(file, header, 0);
            return file;
        } catch (IOException e) {
            file.close();
            throw e;
        }
    }

    private static FileAttribute<?>[] permissions(Path path, String mode) {
        return path.getFileSystem().supportedFileAttributeViews().contains("posix")
                ? new FileAttribute<?>[] {PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(mode))}
                : new FileAttribute<?>[0];
    }

    public static void write(FileChannel file, ByteBuffer bytes, long offset) throws IOException {
        while (bytes.hasRemaining()) {
            file.write(bytes, offset + bytes.position());
        }
    }

    public static ByteBuffer header(long fileSize, int rate, int channels) {
        ByteBuffer header = ByteBuffer.allocate(HEADER).order(ByteOrder.LITTLE_ENDIAN);
        header.put(ascii("RIFF"))
                .putInt((int) fileSize - 8)
                .put(ascii("WAVEfmt "))
                .putInt(16);
        header.putShort((short) WavReader.PCM)
                .putShort((short) channels)
                .putInt(rate)
                .putInt(2 * channels * rate);
        header.putShort((short) (2 * channels)).putShort((short) 16);
        return header.put(ascii("data")).putInt((int) fileSize - HEADER).flip();
    }

    private static byte[] ascii(String text) {
        return text.getBytes(StandardCharsets.US_ASCII);
    }
}
