package rung.ladder;

import java.io.ByteArrayOutputStream;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import rung.wire.Capture;
import rung.wire.Transport;

/**
 * A ladder's messages as a classic pcap file. Payloads, addresses, ports and times are the recorded ones; the Ethernet,
 * IP, UDP and TCP headers around them are made up, with correct checksums. TLS is written as plain TCP.
 */
public final class Pcap {
    private static final int ETHERNET = 14;
    private static final int UDP = 17;
    private static final int TCP = 6;
    /** What one IPv4 packet holds after its own header and TCP's. */
    private static final int LARGEST_SEGMENT = 65_535 - 20 - 20;

    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    /** The next TCP sequence number from one address to another. */
    private final Map<List<InetSocketAddress>, Integer> sequence = new HashMap<>();

    private int packets;

    private Pcap() {}

    public static byte[] render(Ladder ladder) {
        Pcap pcap = new Pcap();
        ByteBuffer header = ByteBuffer.allocate(24).putInt(0xa1b2c3d4);
        header.putShort((short) 2).putShort((short) 4).putLong(0); // version 2.4, times in UTC
        header.putInt(262_144).putInt(1); // snapshot length, Ethernet
        pcap.out.writeBytes(header.array());
        for (Arrow arrow : ladder.arrows()) {
            pcap.message(arrow.traced().capture());
        }
        return pcap.out.toByteArray();
    }

    private void message(Capture capture) {
        InetSocketAddress from = capture.source();
        InetSocketAddress to = capture.destination();
        byte[] bytes = capture.bytes();
        if (capture.transport() == Transport.UDP) {
            ByteBuffer datagram = ports(from, to, 8 + bytes.length);
            datagram.putShort((short) datagram.capacity()).putShort((short) 0).put(bytes);
            packet(capture.micros(), from, to, UDP, datagram);
            return;
        }
        for (int start = 0; start < bytes.length; start += LARGEST_SEGMENT) {
            int length = Math.min(LARGEST_SEGMENT, bytes.length - start);
            int number = sequence.getOrDefault(List.of(from, to), 1);
            sequence.put(List.of(from, to), number + length);
            int flags = start + length == bytes.length ? 0x18 : 0x10; // ACK, with PSH at the message's end
            ByteBuffer segment = ports(from, to, 20 + length).putInt(number);
            segment.putInt(sequence.getOrDefault(List.of(to, from), 1)).putShort((short) (5 << 12 | flags));
            segment.putShort((short) 0xffff).putInt(0).put(bytes, start, length);
            packet(capture.micros(), from, to, TCP, segment);
        }
    }

    private static ByteBuffer ports(InetSocketAddress from, InetSocketAddress to, int size) {
        return ByteBuffer.allocate(size).putShort((short) from.getPort()).putShort((short) to.getPort());
    }

    @SuppressWarnings("ByteBufferBackingArray") // Every payload comes from ByteBuffer.allocate.
    private void packet(long micros, InetSocketAddress from, InetSocketAddress to, int protocol, ByteBuffer payload) {
        // A socket on all interfaces may be recorded in the other family than its peer.
        int family =
                (from.getAddress().isAnyLocalAddress() ? to : from).getAddress().getAddress().length;
        byte[] source = Arrays.copyOf(from.getAddress().getAddress(), family);
        byte[] target = Arrays.copyOf(to.getAddress().getAddress(), family);
        int length = payload.capacity();
        int check = checksum(sum(source) + sum(target) + protocol + length + sum(payload.array()));
        payload.putShort(protocol == UDP ? 6 : 16, (short) (check == 0 && protocol == UDP ? 0xffff : check));

        ByteBuffer ip = ByteBuffer.allocate(family == 4 ? 20 : 40);
        if (family == 4) {
            ip.putShort((short) 0x4500).putShort((short) (20 + length)).putShort((short) ++packets);
            ip.putShort((short) 0x4000).put((byte) 64).put((byte) protocol).putShort((short) 0);
            ip.put(source).put(target).putShort(10, (short) checksum(sum(ip.array())));
        } else {
            ip.putInt(6 << 28).putShort((short) length).put((byte) protocol).put((byte) 64);
            ip.put(source).put(target);
        }

        int size = ETHERNET + ip.capacity() + length;
        ByteBuffer head = ByteBuffer.allocate(16 + ETHERNET);
        head.putInt((int) (micros / 1_000_000)).putInt((int) (micros % 1_000_000));
        head.putInt(size).putInt(size).put(new byte[12]).putShort((short) (family == 4 ? 0x0800 : 0x86dd));
        out.writeBytes(head.array());
        out.writeBytes(ip.array());
        out.writeBytes(payload.array());
    }

    private static long sum(byte[] bytes) {
        long sum = 0;
        for (int i = 0; i < bytes.length; i++) {
            sum += (bytes[i] & 0xffL) << (i % 2 == 0 ? 8 : 0);
        }
        return sum;
    }

    /** The Internet checksum (RFC 1071) of a sum of 16-bit words. */
    private static int checksum(long sum) {
        long folded = sum;
        while (folded > 0xffff) {
            folded = (folded & 0xffff) + (folded >> 16);
        }
        return (int) (~folded & 0xffff);
    }
}
