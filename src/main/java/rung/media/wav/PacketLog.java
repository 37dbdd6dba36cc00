package rung.media.wav;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import rung.media.rtp.RtpPacket;

/**
 * The file beside a recording that holds its call's RTP, both ways, as it crossed the socket. After a line that names the
 * format, each packet has these in little-endian order: micros (8 bytes), sent (1), the far end's port (2), the length of
 * its address (1), the packet's length (2), that address, and the packet.
 */
public final class PacketLog {

    static final byte[] MAGIC = "Rung RTP 1\n".getBytes(StandardCharsets.US_ASCII);

    private static final int HEAD = Long.BYTES + 6;
    private static final int PAGE_BYTES = 64 << 10;

    /** One packet. */
    public record Logged(long micros, boolean sent, InetSocketAddress peer, byte[] bytes) {}

    private final Path path;
    private long position = MAGIC.length;

    /** A reader from the first packet on. It keeps no file open. */
    public PacketLog(Path path) {
        this.path = path;
    }

    /** That of the recording. */
    public static Path beside(Path recording) {
        return WavFile.beside(recording, ".rtp");
    }

    static int size(byte[] address, ByteBuffer packet) {
        return HEAD + address.length + packet.limit();
    }

    static void put(ByteBuffer out, long micros, boolean sent, byte[] address, int port, ByteBuffer packet) {
        out.putLong(micros).put((byte) (sent ? 1 : 0)).putChar((char) port).put((byte) address.length);
        out.putChar((char) packet.limit()).put(address).put(RtpPacket.bytes(packet), 0, packet.limit());
    }

    /** The next packets; none at the end, at a hole that a full disk left, or if there is no such file. */
    public List<Logged> next() throws IOException {
        ByteBuffer in = ByteBuffer.allocate(PAGE_BYTES).order(ByteOrder.LITTLE_ENDIAN);
        try (FileChannel file = FileChannel.open(path)) {
            file.read(in, position);
        } catch (NoSuchFileException e) {
            return List.of();
        }
        List<Logged> packets = new ArrayList<>();
        for (in.flip(); in.remaining() >= HEAD; ) {
            long micros = in.getLong();
            boolean sent = in.get() != 0;
            int port = in.getChar();
            int addressLength = in.get();
            byte[] bytes = new byte[in.getChar()];
            if ((addressLength != 4 && addressLength != 16) || in.remaining() < addressLength + bytes.length) {
                break;
            }
            byte[] address = new byte[addressLength];
            in.get(address).get(bytes);
            packets.add(
                    new Logged(micros, sent, new InetSocketAddress(InetAddress.getByAddress(address), port), bytes));
            position += HEAD + addressLength + bytes.length;
        }
        return packets;
    }
}
