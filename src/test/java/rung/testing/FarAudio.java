package rung.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;

/**
 * A far end's audio on loopback, without Rung's code: a packet every 20 ms, and a sender report twice a second whose
 * block counts every hole in the sequence as loss, as Asterisk's does.
 */
public final class FarAudio implements AutoCloseable {
    public enum Mode {
        /** Sends nothing, and its sequence numbers stand still. */
        IDLE,
        /** Its packets are numbered and never arrive: a relay in a hold, or a firewall. */
        DROPPED,
        SOUND,
        SILENCE,
        /** Speaks for 0.4 s and leaves out the next 0.8 s. */
        SUPPRESSING,
        /** The same, with a clock that stands still in a pause, and a marker after it. */
        STOPPED_CLOCK,
        /** The same, with comfort noise at the start of each pause. */
        COMFORT_NOISE,
        /** Loses one packet in six. */
        LOSSY,
        /** Loses one packet in a hundred, and two in the first second. */
        SLIGHTLY_LOSSY,
        /** Holds its packets back, and sends ten at once. */
        BURSTS,
        G729,
        /** Each packet ends in what would be an SRTP tag. */
        TAGGED
    }

    private static final int TICK_MS = 20;
    private static final ScheduledExecutorService CLOCK = Executors.newSingleThreadScheduledExecutor(task -> {
        Thread thread = new Thread(task, "far-audio");
        thread.setDaemon(true);
        return thread;
    });

    private final InetAddress address;
    private final int port = Loopback.freePorts(2);
    private final DatagramChannel rtp;
    private final DatagramChannel rtcp;
    private final ScheduledFuture<?> ticking;
    private final int ssrc = ThreadLocalRandom.current().nextInt(1, Integer.MAX_VALUE);
    private final List<ByteBuffer> heldBack = new ArrayList<>();

    private Mode mode = Mode.IDLE;
    private int target;
    private boolean reports;
    private boolean deaf;
    private int ticks;
    private int ticksLeftOut;
    private int modeBegan;
    private int sequence;
    private int theirSsrc;
    private int first;
    private int highest;
    private int received;
    private int receivedAtReport;

    public FarAudio() {
        this(Loopback.V4);
    }

    public FarAudio(InetAddress address) {
        this.address = address;
        rtp = bind(port);
        rtcp = bind(port + 1);
        ticking = CLOCK.scheduleAtFixedRate(this::tick, 0, TICK_MS, TimeUnit.MILLISECONDS);
    }

    public String sdp() {
        return sdp("sendrecv");
    }

    public String sdp(String direction) {
        String host = "IN IP4 " + address.getHostAddress();
        return "v=0\r\no=far 1 " + System.nanoTime() / 1000 + " " + host + "\r\ns=-\r\nc=" + host
                + "\r\nt=0 0\r\nm=audio " + port + " RTP/AVP 0 13\r\na=" + direction + "\r\n";
    }

    public String hostPort() {
        return address.getHostAddress() + ":" + port;
    }

    /** Sends to the audio port in the message's SDP, on 127.0.0.1. */
    public synchronized FarAudio aimAt(PeerMessage withSdp) {
        target = Integer.parseInt(withSdp.sdpLine("m=audio ").split(" ")[0]);
        return this;
    }

    public synchronized FarAudio send(Mode next) {
        mode = next;
        modeBegan = ticks;
        return this;
    }

    public synchronized FarAudio withRtcp(boolean wanted) {
        reports = wanted;
        return this;
    }

    /** Nothing reaches it from now on. */
    public synchronized FarAudio deaf(boolean wanted) {
        deaf = wanted;
        return this;
    }

    /** Returns when the stream has gone on for that long. */
    public synchronized void playFor(int ms) {
        long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(ms + 10_000);
        for (int until = ticks + ms / TICK_MS; ticks < until; ) {
            assertThat(System.nanoTime() - deadline).as("the stream's clock").isNegative();
            try {
                wait(1000);
            } catch (InterruptedException e) {
                throw new IllegalStateException(e);
            }
        }
    }

    @Override
    public synchronized void close() {
        ticking.cancel(false);
        try (rtp;
                rtcp) {
            target = 0;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private synchronized void tick() {
        ticks++;
        notifyAll();
        try {
            listen();
            if (target != 0) {
                speak(ticks - modeBegan);
            }
            if (target != 0 && reports && ticks % 25 == 0) {
                rtcp.send(report(), new InetSocketAddress(Loopback.V4, target + 1));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void listen() throws IOException {
        ByteBuffer packet = ByteBuffer.allocate(512);
        while (rtp.receive(packet.clear()) != null) {
            if (!deaf) {
                theirSsrc = packet.getInt(8);
                highest = packet.getChar(2);
                first = received++ == 0 ? highest : first;
            }
        }
    }

    private void speak(int turn) throws IOException {
        boolean suppressed = (mode == Mode.SUPPRESSING || mode == Mode.STOPPED_CLOCK || mode == Mode.COMFORT_NOISE)
                && turn % 60 > 20;
        boolean noise = mode == Mode.COMFORT_NOISE && turn % 60 == 21;
        ticksLeftOut += suppressed && mode == Mode.STOPPED_CLOCK ? 1 : 0;
        if (mode == Mode.IDLE || (suppressed && !noise)) {
            return;
        }
        int length = noise ? 1 : mode == Mode.G729 ? 20 : mode == Mode.TAGGED ? 170 : 160;
        ByteBuffer packet = ByteBuffer.allocate(12 + length).put((byte) 0x80);
        boolean marker = mode == Mode.STOPPED_CLOCK && turn % 60 == 0;
        packet.put((byte) (noise ? 13 : mode == Mode.G729 ? 18 : marker ? 0x80 : 0));
        packet.putShort((short) sequence++).putInt(160 * (ticks - ticksLeftOut)).putInt(ssrc);
        for (int i = 0; i < length; i++) {
            packet.put((byte) (mode == Mode.SILENCE ? 0xFF : i % 8 < 4 ? 0x10 : 0x90));
        }
        boolean lost = mode == Mode.DROPPED
                || (mode == Mode.LOSSY && turn % 6 == 0)
                || (mode == Mode.SLIGHTLY_LOSSY && (sequence == 12 || sequence % 100 == 35));
        if (!lost) {
            heldBack.add(packet.flip());
        }
        while (!heldBack.isEmpty() && (mode != Mode.BURSTS || turn % 10 == 0)) {
            rtp.send(heldBack.remove(0), new InetSocketAddress(Loopback.V4, target));
        }
    }

    private ByteBuffer report() {
        boolean block = received > receivedAtReport;
        receivedAtReport = received;
        ByteBuffer packet = ByteBuffer.allocate(block ? 52 : 28).putInt(block ? 0x81C8000C : 0x80C80006);
        packet.putInt(ssrc).putLong(0).putInt(160 * ticks).putInt(sequence).putInt(160 * sequence);
        if (block) {
            packet.putInt(theirSsrc).putInt(highest - first + 1 - received).putInt(highest);
        }
        return packet.clear();
    }

    private DatagramChannel bind(int at) {
        try {
            DatagramChannel channel = DatagramChannel.open().bind(new InetSocketAddress(address, at));
            channel.configureBlocking(false);
            return channel;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
