package rung.media.wav;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rung.base.Heap;
import rung.media.codec.Codec;
import rung.media.rtp.RtpPacket;

/**
 * Records what a call receives. The media thread places each packet by its timestamp, so that loss is silence and late
 * packets land where they belong; the disk thread writes them a few times a second.
 */
public final class WavRecorder {
    private static final Logger log = LoggerFactory.getLogger(WavRecorder.class);
    private static final int FLUSH_MS = 100;
    private static final int PIECE_BYTES = 2 * RtpPacket.MAX_PACKET;

    /** About 15 s of sound may wait for a slow disk. */
    private static final int MAX_PIECES = 64;

    /** The same for all calls together, in bytes. */
    private static final long MOST_WAITING = Math.min(64 << 20, Heap.percent(2));

    private static final AtomicLong WAITING = new AtomicLong();

    private final Path path;
    private final RecordingQuota quota;
    private final long maxSamples;
    private final ScheduledExecutorService disk;
    private final Runnable onIncomplete;

    // The media thread's.
    private @Nullable Future<?> flushing;
    private long firstArrival;
    private long length;
    private int ssrc;
    private int lastTimestamp;
    private long lastPosition;

    // Shared, under this object's lock.
    private List<Piece> pieces = new ArrayList<>();
    private boolean incomplete;
    private boolean finished;

    // The disk thread's.
    private @Nullable FileChannel file;
    private long taken;

    /** Samples that follow one another, from a position in the recording. */
    private record Piece(long position, ByteBuffer bytes) {}

    public WavRecorder(Path path, Duration limit, ScheduledExecutorService disk, Runnable onIncomplete) {
        this.path = path;
        quota = RecordingQuota.of(path);
        this.maxSamples = limit.toMillis() * Codec.SAMPLES_PER_MS;
        this.disk = disk;
        this.onIncomplete = onIncomplete;
    }

    public void start() {
        flushing = disk.scheduleWithFixedDelay(this::flush, 0, FLUSH_MS, TimeUnit.MILLISECONDS);
    }

    public void add(int source, int timestamp, short[] samples, int count, long now) {
        firstArrival = length == 0 ? now : firstArrival;
        long byClock = (now - firstArrival) / Codec.NANOS_PER_SAMPLE;
        int step = timestamp - lastTimestamp;
        long position = lastPosition + step;
        // Timestamps count only while they are credible; after a new source or a jump, the clock places the sound.
        if (length == 0 || source != ssrc || step < -Codec.RATE || position > Math.max(length, byClock) + Codec.RATE) {
            position = Math.max(length, byClock);
        }
        ssrc = source;
        lastTimestamp = timestamp;
        lastPosition = position;
        length = Math.max(length, position + count);
        if (position >= 0 && position < maxSamples) {
            queue(position, samples, (int) Math.min(count, maxSamples - position));
        }
    }

    private synchronized void queue(long position, short[] samples, int count) {
        Piece piece = pieces.isEmpty() ? null : pieces.get(pieces.size() - 1);
        if (piece == null
                || piece.position + piece.bytes.position() / 2 != position
                || piece.bytes.remaining() < 2 * count) {
            if (finished || pieces.size() == MAX_PIECES || WAITING.get() >= MOST_WAITING) {
                markIncomplete();
                return;
            }
            piece = new Piece(position, ByteBuffer.allocate(PIECE_BYTES).order(ByteOrder.LITTLE_ENDIAN));
            pieces.add(piece);
            WAITING.addAndGet(PIECE_BYTES);
        }
        piece.bytes.asShortBuffer().put(samples, 0, count);
        piece.bytes.position(piece.bytes.position() + 2 * count);
    }

    private synchronized List<Piece> takePieces() {
        List<Piece> due = pieces;
        pieces = new ArrayList<>();
        WAITING.addAndGet((long) -PIECE_BYTES * due.size());
        return due;
    }

    /** True the first time. */
    private synchronized boolean markIncomplete() {
        if (incomplete) {
            return false;
        }
        incomplete = true;
        onIncomplete.run();
        return true;
    }

    /** Throws nothing, since that would end the flushing for good. */
    private void flush() {
        try {
            List<Piece> due = takePieces();
            if (file == null) {
                file = WavFile.create(path);
            }
            for (Piece piece : due) {
                long growth = Math.max(0, 2 * piece.position + piece.bytes.position() - taken);
                if (growth > 0 && !quota.take(growth)) {
                    failed("the disk, or the share of rung.trace.max-size for live recordings, is full");
                    return;
                }
                taken += growth;
                WavFile.write(file, piece.bytes.flip(), WavFile.HEADER + 2 * piece.position);
            }
        } catch (IOException | RuntimeException | Error e) {
            failed(e.toString());
        }
    }

    /** Completes with the size of the file. */
    public CompletableFuture<Long> finish() {
        synchronized (this) {
            finished = true;
        }
        if (flushing == null) {
            takePieces();
            return CompletableFuture.completedFuture(0L);
        }
        flushing.cancel(false);
        return CompletableFuture.supplyAsync(this::complete, disk);
    }

    private long complete() {
        flush();
        long size = 0;
        try (FileChannel open = file) {
            if (open != null) {
                size = open.size();
                WavFile.write(open, WavFile.header(size), 0);
            }
        } catch (IOException e) {
            failed(e.toString());
        }
        quota.giveBack(taken);
        return size;
    }

    private void failed(String why) {
        if (markIncomplete()) {
            log.warn("The recording {} is incomplete, and its call goes on: {}", path, why);
        }
    }
}
