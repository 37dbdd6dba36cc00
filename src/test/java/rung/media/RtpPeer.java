package rung.media;

import static rung.testing.Loopback.V4;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import rung.testing.Loopback;

/** A UDP socket on loopback that sends and reads RTP as a test tells it to, without Rung's code. */
public final class RtpPeer implements AutoCloseable {
    public static final int SSRC = 0x0BADCAFE;

    /** A 1 kHz square wave in either law. */
    public static final byte[] LOUD = fill(0x10, 0x90);

    public static final byte[] QUIET = fill(0xFF, 0x7F);

    private static final long PATIENCE_NANOS = 10_000_000_000L;

    private final DatagramSocket socket;
    private InetSocketAddress target;

    public record Packet(ByteBuffer bytes) {
        public int type() {
            return bytes.get(1) & 0x7F;
        }

        public boolean marker() {
            return bytes.get(1) < 0;
        }

        public int sequence() {
            return bytes.getChar(2);
        }

        public int timestamp() {
            return bytes.getInt(4);
        }

        public int ssrc() {
            return bytes.getInt(8);
        }

        public byte[] payload() {
            byte[] payload = new byte[bytes.limit() - 12];
            bytes.get(12, payload);
            return payload;
        }
    }

    public RtpPeer() {
        this(V4);
    }

    /** Its port + 1 is kept from other tests, since Rung sends RTCP there. */
    public RtpPeer(InetAddress address) {
        try {
            socket = new DatagramSocket(Loopback.freePorts(2), address);
            socket.setSoTimeout(100);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static byte[] fill(int low, int high) {
        byte[] payload = new byte[160];
        for (int i = 0; i < payload.length; i++) {
            payload[i] = (byte) (i % 8 < 4 ? low : high);
        }
        return payload;
    }

    public int port() {
        return socket.getLocalPort();
    }

    /** PCMU and telephone-event at this socket, and more lines. */
    public String sdp(String... more) {
        return Sdps.sdp(
                Stream.concat(Stream.of("m=audio " + port() + " RTP/AVP 0 101", Sdps.EVENTS), Arrays.stream(more))
                        .toArray(String[]::new));
    }

    public static int audioPort(String sdp) {
        return Integer.parseInt(Sdps.lines(sdp, "m=audio").get(0).split(" ")[1]);
    }

    /** Sends from now on to the audio port of this SDP, on loopback. */
    public RtpPeer aimAt(String sdp) {
        return aimAt(audioPort(sdp));
    }

    public RtpPeer aimAt(int port) {
        target = new InetSocketAddress(socket.getLocalAddress(), port);
        return this;
    }

    public void sendAudio(int first, int count, byte[] payload) {
        for (int sequence = first; sequence < first + count; sequence++) {
            send(0, sequence, 160 * sequence, SSRC, payload);
        }
    }

    /** A press in four packets from this sequence number: its start, and its end three times. */
    public void press(int type, int code, int sequence) {
        for (int i = 0; i < 4; i++) {
            byte[] event = {(byte) code, (byte) (i == 0 ? 10 : 0x8A), 0, (byte) 160};
            send(i == 0 ? type | 0x80 : type, sequence + i, 160 * sequence, SSRC, event);
        }
    }

    public void send(int markerAndType, int sequence, int timestamp, int ssrc, byte[] payload) {
        ByteBuffer packet =
                ByteBuffer.allocate(12 + payload.length).put((byte) 0x80).put((byte) markerAndType);
        send(packet.putShort((short) sequence)
                .putInt(timestamp)
                .putInt(ssrc)
                .put(payload)
                .array());
    }

    public void send(byte[] datagram) {
        try {
            socket.send(new DatagramPacket(datagram, datagram.length, target));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The next datagram, or null after a tenth of a second. */
    public Packet poll() {
        var datagram = new DatagramPacket(new byte[2048], 2048);
        try {
            socket.receive(datagram);
            return new Packet(ByteBuffer.wrap(datagram.getData(), 0, datagram.getLength()));
        } catch (SocketTimeoutException nothing) {
            return null;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public Packet next() {
        return next(packet -> true);
    }

    public Packet next(Predicate<Packet> wanted) {
        for (long start = System.nanoTime(); System.nanoTime() - start < PATIENCE_NANOS; ) {
            Packet packet = poll();
            if (packet != null && wanted.test(packet)) {
                return packet;
            }
        }
        throw new AssertionError("No such packet reached port " + port());
    }

    public List<Packet> next(int count, Predicate<Packet> wanted) {
        List<Packet> packets = new ArrayList<>();
        while (packets.size() < count) {
            packets.add(next(wanted));
        }
        return packets;
    }

    /** Reads until the packets stop, and fails if they do not. */
    public void awaitQuiet() {
        for (int left = 200; poll() != null; left--) {
            if (left == 0) {
                throw new AssertionError("Packets keep reaching port " + port());
            }
        }
    }

    @Override
    public void close() {
        socket.close();
    }
}
