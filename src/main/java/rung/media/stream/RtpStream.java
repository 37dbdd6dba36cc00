package rung.media.stream;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.UnsupportedAddressTypeException;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rung.base.Hosts;
import rung.media.live.LiveAudio;
import rung.media.negotiation.Agreement;
import rung.media.rtp.RtpPacket;
import rung.media.timeline.Delays;
import rung.media.timeline.DtmfMode;
import rung.media.timeline.Ignored;
import rung.media.wav.Clip;
import rung.media.wav.WavRecorder;

/** One call's pair of sockets. What the session asks is handed to the stream's loop, where all its state lives. */
public final class RtpStream implements MediaLoop.Paced {
    private static final Logger log = LoggerFactory.getLogger(RtpStream.class);
    private static final String ENDED = "The call ended before all was sent.";

    /** After a stall, slots older than this are skipped: a burst of stale sound helps nobody. */
    private static final long STALE_NANOS = 500_000_000;

    private final MediaLoop loop;
    private final PortPool.Lease ports;
    private final MediaMetrics metrics;
    private final @Nullable IntFunction<WavRecorder> recording;
    private final StreamCounters counters = new StreamCounters();
    private final Latch latch = new Latch();
    private final AudioSource source;
    private final Audience audience;
    private final Recognised recognised;
    private final RtpSender sender;
    private final RtpReceiver receiver;
    private final RtcpReports rtcp;
    private final CompletableFuture<Long> closed = new CompletableFuture<>();
    private @Nullable Agreement agreement;
    private @Nullable WavRecorder recorder;
    private LongPredicate dropped = packet -> false;
    private boolean closing;
    private boolean sendFailed;
    private long slot;

    /** {@code recording} starts a recorder at a sample rate. */
    RtpStream(
            AudioMode mode,
            PortPool.Lease ports,
            @Nullable IntFunction<WavRecorder> recording,
            MediaLoop loop,
            MediaMetrics metrics) {
        this.loop = loop;
        this.ports = ports;
        this.metrics = metrics;
        this.recording = recording;
        source = new AudioSource(mode);
        audience = new Audience(loop);
        recognised = new Recognised(mode, counters, audience);
        sender = new RtpSender(mode, source, counters);
        receiver = new RtpReceiver(
                latch, sender, counters, audience, recognised, recording != null || mode == AudioMode.ECHO);
        rtcp = new RtcpReports(latch, sender, receiver, counters);
    }

    void open() {
        loop.execute(() -> {
            loop.watch(ports.rtp(), this::readRtp);
            loop.watch(ports.rtcp(), this::readRtcp);
        });
    }

    public int port() {
        return ports.port();
    }

    /** Notes the address that our SDP gives for this stream. */
    public void advertise(InetAddress address) {
        counters.local(Hosts.format(address) + ":" + port());
    }

    public void answered() {
        counters.answered();
        loop.execute(() -> {
            long now = System.nanoTime();
            latch.answered(now);
            receiver.expectSwitch(now);
            recognised.hearing().expect(counters.wall(now));
        });
    }

    public AudioStats stats() {
        return counters.snapshot();
    }

    CompletableFuture<Long> closed() {
        return closed;
    }

    /** Loses the packets that pass the test, counted from 1, as a bad network would. */
    public void drop(LongPredicate which) {
        loop.execute(() -> dropped = which);
    }

    public void onDigit(Consumer<Character> listener) {
        loop.execute(() -> recognised.onDigit(listener));
    }

    public void onNews(Runnable listener) {
        loop.execute(() -> recognised.onNews(listener));
    }

    public LiveAudio live() {
        return new StreamAudio(loop, audience, source, counters);
    }

    /** False if the press has come as tones already. */
    public boolean infoDigitArrived(char key) {
        long ms = counters.wall(System.nanoTime());
        boolean news = counters.pressed(ms, key, DtmfMode.INFO);
        if (news) {
            loop.execute(() -> recognised.announce(key, DtmfMode.INFO, ms));
        }
        return news;
    }

    public void infoDigitSent() {
        counters.spoke(counters.wall(System.nanoTime()));
    }

    public void apply(Agreement next) {
        counters.agreed(next);
        loop.execute(() -> {
            if (closing) {
                return;
            }
            long now = System.nanoTime();
            boolean moved = latch.signal(next.peer().rtpAddress(), now);
            counters.remote(latch.destination(), now);
            sender.apply(next, moved, now);
            receiver.apply(next, now);
            rtcp.apply(next, moved, now);
            if (agreement == null) {
                start(next);
            }
            agreement = next;
        });
    }

    private void start(Agreement first) {
        // One slot's wait lets our answer reach the peer before our first packet does.
        slot = System.nanoTime() + first.ptime() * 1_000_000L;
        loop.pace(this);
        audience.start();
        if (recording != null) {
            recorder = recording.apply(first.widest().sampleRate);
            sender.recordTo(recorder);
            receiver.recordTo(recorder);
        }
    }

    public CompletableFuture<Void> play(Clip clip) {
        return awaitingReply((current, done) -> source.play(clip, done));
    }

    public CompletableFuture<Void> echoTest() {
        counters.delays(Delays::echoTestBegan);
        return whileSending((current, done) -> {
            EchoTest test = new EchoTest(done);
            sender.test(test);
            recognised.await(test);
        });
    }

    public CompletableFuture<Void> sendDtmf(String digits, boolean inband) {
        return awaitingReply((current, done) -> {
            if (!inband && !current.sendsEvents()) {
                throw new IllegalStateException(
                        "The far end did not agree to telephone-event, so digits cannot go by RTP; use mode info or inband.");
            }
            sender.sendDtmf(digits, inband, done);
        });
    }

    /** The last reply is withdrawn on the caller's thread, so that no client sees it once its command has been taken. */
    private CompletableFuture<Void> awaitingReply(BiConsumer<Agreement, CompletableFuture<Void>> action) {
        counters.delays(Delays::queued);
        return whileSending(action).whenComplete((sent, failure) -> {
            counters.delays(Delays::dequeued);
            if (failure == null) {
                loop.execute(recognised::news);
            }
        });
    }

    private CompletableFuture<Void> whileSending(BiConsumer<Agreement, CompletableFuture<Void>> action) {
        if (closed.isDone()) {
            return CompletableFuture.failedFuture(new IllegalStateException(ENDED));
        }
        var done = new CompletableFuture<Void>();
        loop.execute(() -> {
            try {
                action.accept(sendingAgreement(), done);
            } catch (IllegalStateException refusal) {
                done.completeExceptionally(refusal);
            }
        });
        return done;
    }

    private Agreement sendingAgreement() {
        if (closing || agreement == null) {
            throw new IllegalStateException(closing ? ENDED : "No audio has been agreed on this call yet.");
        }
        if (!agreement.send()) {
            throw new IllegalStateException("The far end has the call on hold, and takes no audio.");
        }
        if (latch.destination() == null) {
            throw new IllegalStateException(
                    "The far end's SDP names no IP address to send to, and it has sent no RTP.");
        }
        return agreement;
    }

    @Override
    public long slot() {
        return slot;
    }

    @Override
    public boolean tick(long now) {
        if (closing || agreement == null) {
            return false;
        }
        long thisSlot = slot;
        slot += agreement.ptime() * 1_000_000L;
        if (latch.leaveEarlyMedia(now)) {
            counters.remote(latch.destination(), now);
        }
        InetSocketAddress destination = latch.destination();
        if (!agreement.send() || destination == null) {
            source.skip(loop.samples(), agreement.ptime());
        } else if (sender.ready()) {
            metrics.late(now - thisSlot);
            if (now - thisSlot < STALE_NANOS) {
                sender.write(loop.packet(), loop.samples(), agreement, thisSlot, now);
                if (dropped.test(sender.packets()) || sendRtp(destination)) {
                    sender.count(now);
                }
            }
        }
        recognised.hearing().tick(counters.wall(now));
        if (rtcp.isDue(now)) {
            report(false, now);
        }
        return true;
    }

    private void report(boolean goodbye, long now) {
        InetSocketAddress destination = rtcp.destination();
        if (destination != null) {
            rtcp.write(loop.packet(), goodbye, now);
            send(ports.rtcp(), destination);
        }
    }

    private boolean sendRtp(InetSocketAddress destination) {
        long now = System.nanoTime();
        boolean sent = send(ports.rtp(), destination);
        if (sent && recorder != null) {
            recorder.packet(loop.packet(), true, destination, now);
        }
        return sent;
    }

    private boolean send(DatagramChannel channel, InetSocketAddress destination) {
        try {
            return channel.send(loop.packet(), destination) > 0;
        } catch (IOException | UnsupportedAddressTypeException e) {
            // Usual for the private address of a peer behind NAT, until its own packets show the way.
            if (!sendFailed) {
                log.debug("Audio cannot be sent from port {} to {}: {}", port(), destination, e.toString());
            }
            sendFailed = true;
            return false;
        }
    }

    private void readRtp(ByteBuffer packet, InetSocketAddress from) {
        long now = System.nanoTime();
        // Before SRTP is decrypted in place.
        if (recorder != null && agreement != null && RtpPacket.payloadStart(packet) >= 0) {
            recorder.packet(packet, false, from, now);
        }
        Ignored.Cause cause = agreement == null
                ? Ignored.Cause.BEFORE_SDP
                : receiver.read(packet, from, loop.samples(), agreement, now);
        if (cause != null) {
            Integer type = RtpPacket.payloadStart(packet) < 0 ? null : RtpPacket.type(packet);
            counters.ignored(now, new Ignored(cause, 1, Hosts.format(from), type));
            if (cause != Ignored.Cause.DUPLICATE) {
                metrics.ignored();
            }
        }
    }

    private void readRtcp(ByteBuffer packet, InetSocketAddress from) {
        if (agreement == null || !rtcp.read(packet, from, System.nanoTime())) {
            metrics.ignored();
        }
    }

    public CompletableFuture<Long> close() {
        counters.end();
        loop.execute(() -> {
            if (closing) {
                return;
            }
            closing = true;
            if (sender.packets() > 0) {
                report(true, System.nanoTime());
            }
            ports.closeSockets();
            loop.onceSocketsAreFree(this::release);
            sender.abandon(ENDED);
            recognised.hearing().finish();
            source.end();
            audience.end();
        });
        return closed;
    }

    private void release() {
        ports.giveBack();
        if (recorder == null) {
            closed.complete(0L);
        } else {
            recorder.finish().thenAccept(closed::complete);
        }
    }
}
