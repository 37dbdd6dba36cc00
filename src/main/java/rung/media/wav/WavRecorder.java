package rung.media.wav;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rung.media.codec.Pcm;
import rung.media.codec.Resampler;

/**
 * Records what a call receives and sends as sound, and its packets in a {@link PacketLog}. The media thread hands them
 * over, and the disk thread writes them a few times a second.
 */
public final class WavRecorder {

    private static final Logger log = LoggerFactory.getLogger(WavRecorder.class);
    private static final int FLUSH_MS = 100;

    /** Twice what G.711 takes both ways, so that a flood cannot fill the disk. */
    private static final int PACKET_BYTES_A_SECOND = 40_000;

    private final Path path;
    private final RecordingFile sound;
    private final RecordingFile sent;
    private final RecordingFile packets;
    private final int rate;
    private final Duration limit;
    private final ScheduledExecutorService disk;
    private final Runnable onIncomplete;
    private final AtomicBoolean incomplete = new AtomicBoolean();
    private final long wallOffset = ChronoUnit.NANOS.between(Instant.EPOCH, Instant.now()) - System.nanoTime();

    /** What was sent is placed from this time. */
    final long started = System.nanoTime();

    // The media thread's.
    private final Playout playout = new Playout();
    private final Resampler receivedRate = Resampler.live();
    private final Resampler sentRate = Resampler.live();

    private final Future<?> flushing;
    private boolean anyReceived;
    private long logged;
    private long firstLogged;

    /** Starts to record, at that sample rate. */
    public WavRecorder(Path path, int rate, Duration limit, ScheduledExecutorService disk, Runnable onIncomplete) {
        this.path = path;
        this.rate = rate;
        sound = new RecordingFile(path, Short.BYTES * rate, size -> WavFile.header(size, rate, 1));
        sent = new RecordingFile(SentSound.beside(path), Short.BYTES * rate, size -> ByteBuffer.wrap(SentSound.MAGIC));
        packets = new RecordingFile(
                PacketLog.beside(path), PACKET_BYTES_A_SECOND, size -> ByteBuffer.wrap(PacketLog.MAGIC));
        this.limit = limit;
        this.disk = disk;
        this.onIncomplete = onIncomplete;
        flushing = disk.scheduleWithFixedDelay(this::flush, 0, FLUSH_MS, TimeUnit.MILLISECONDS);
    }

    public void received(ByteBuffer packet, int clockRate, Pcm heard, long now) {
        if (!anyReceived) {
            long lead = Math.min(Pcm.samplesIn(now - started, rate), mostSamples());
            anyReceived = sent.queue(0, Long.BYTES, bytes -> bytes.putLong(lead));
        }
        Pcm converted = receivedRate.convert(heard, rate);
        queue(sound, 0, playout.place(packet, clockRate, converted, now), converted);
    }

    /** The sound of the packet for that slot in time. */
    public void sent(Pcm spoken, long slot) {
        queue(sent, Long.BYTES, Pcm.samplesIn(slot - started, rate), sentRate.convert(spoken, rate));
    }

    private void queue(RecordingFile file, int offset, long position, Pcm samples) {
        int kept = (int) Math.min(samples.count(), mostSamples() - position);
        if (position >= 0
                && kept > 0
                && !file.queue(offset + 2 * position, 2 * kept, bytes -> samples.put(bytes, kept))) {
            markIncomplete();
        }
    }

    private long mostSamples() {
        return Pcm.samplesIn(limit.toNanos(), rate);
    }

    /** An RTP packet, from 0 to the buffer's limit. */
    public void packet(ByteBuffer packet, boolean outgoing, InetSocketAddress peer, long now) {
        firstLogged = logged == 0 ? now : firstLogged;
        if (now - firstLogged > limit.toNanos() || logged > limit.toSeconds() * PACKET_BYTES_A_SECOND) {
            return;
        }
        byte[] address = peer.getAddress().getAddress();
        int size = PacketLog.size(address, packet);
        if (packets.queue(
                logged,
                size,
                bytes -> PacketLog.put(bytes, (now + wallOffset) / 1000, outgoing, address, peer.getPort(), packet))) {
            logged += size;
        } else {
            markIncomplete();
        }
    }

    /** True the first time. */
    private boolean markIncomplete() {
        boolean first = incomplete.compareAndSet(false, true);
        if (first) {
            onIncomplete.run();
        }
        return first;
    }

    /** Throws nothing, since that would end the flushing for good. */
    private void flush() {
        for (RecordingFile file : List.of(sound, sent, packets)) {
            try {
                if (!file.flush()) {
                    failed("the disk, or the share of rung.trace.max-size for live recordings, is full");
                }
            } catch (IOException | RuntimeException | Error e) {
                failed(e.toString());
            }
        }
    }

    /** Completes with the size of the files. */
    public CompletableFuture<Long> finish() {
        List.of(sound, sent, packets).forEach(RecordingFile::finish);
        flushing.cancel(false);
        return CompletableFuture.supplyAsync(this::complete, disk);
    }

    private long complete() {
        flush();
        long size = 0;
        for (RecordingFile file : List.of(sound, sent, packets)) {
            try {
                size += file.close();
            } catch (IOException e) {
                failed(e.toString());
            }
        }
        return size;
    }

    private void failed(String why) {
        if (markIncomplete()) {
            log.warn("The recording {} is incomplete, and its call goes on: {}", path, why);
        }
    }
}
