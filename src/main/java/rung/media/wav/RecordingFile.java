package rung.media.wav;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;
import rung.base.Heap;

/** One file of a recording. The media thread queues its bytes, and the disk thread writes them. */
final class RecordingFile {

    /** A little more than gathers between two flushes. */
    private static final int PIECE_MS = 128;

    /** About 15 s may wait for a slow disk. */
    private static final int MAX_PIECES = 128;

    /** The same for all calls together, in bytes. */
    private static final long MOST_WAITING = Math.min(64 << 20, Heap.percent(2));

    private static final AtomicLong WAITING = new AtomicLong();

    /** Bytes that follow one another, from an offset after the header. */
    private record Piece(long offset, ByteBuffer bytes) {}

    private final Path path;
    private final int pieceBytes;
    private final RecordingQuota quota;
    private final LongFunction<ByteBuffer> header;

    // Shared, under this object's lock.
    private List<Piece> pieces = new ArrayList<>();
    private boolean finished;

    // The disk thread's.
    private @Nullable FileChannel file;
    private long taken;

    /** {@code header} gives the file's first bytes for its size. */
    RecordingFile(Path path, int bytesASecond, LongFunction<ByteBuffer> header) {
        pieceBytes = bytesASecond / 1000 * PIECE_MS;
        this.path = path;
        this.header = header;
        quota = RecordingQuota.of(path);
    }

    /** Has {@code fill} put that many bytes into a buffer. False if there is no room for them to wait in. */
    synchronized boolean queue(long offset, int count, Consumer<ByteBuffer> fill) {
        Piece piece = pieces.isEmpty() ? null : pieces.get(pieces.size() - 1);
        if (piece == null || piece.offset + piece.bytes.position() != offset || piece.bytes.remaining() < count) {
            if (finished || pieces.size() == MAX_PIECES || WAITING.get() >= MOST_WAITING) {
                return false;
            }
            piece = new Piece(
                    offset, ByteBuffer.allocate(Math.max(pieceBytes, count)).order(ByteOrder.LITTLE_ENDIAN));
            pieces.add(piece);
            WAITING.addAndGet(piece.bytes.capacity());
        }
        fill.accept(piece.bytes);
        return true;
    }

    private synchronized List<Piece> takePieces() {
        List<Piece> due = pieces;
        pieces = new ArrayList<>();
        WAITING.addAndGet(
                -due.stream().mapToLong(piece -> piece.bytes.capacity()).sum());
        return due;
    }

    /** False if the quota does not allow all that waited. */
    boolean flush() throws IOException {
        List<Piece> due = takePieces();
        ByteBuffer start = header.apply(WavFile.HEADER);
        int headerBytes = start.limit();
        if (file == null) {
            file = WavFile.create(path, start);
        }
        for (Piece piece : due) {
            long growth = Math.max(0, piece.offset + piece.bytes.position() - taken);
            if (growth > 0 && !quota.take(growth)) {
                return false;
            }
            taken += growth;
            WavFile.write(file, piece.bytes.flip(), headerBytes + piece.offset);
        }
        return true;
    }

    /** Nothing more is queued. */
    synchronized void finish() {
        finished = true;
    }

    /** Returns the file's size. */
    long close() throws IOException {
        try (FileChannel open = file) {
            if (open != null) {
                WavFile.write(open, header.apply(open.size()), 0);
            }
            return open == null ? 0 : open.size();
        } finally {
            quota.giveBack(taken);
        }
    }
}
