package rung.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A bad network between two different UDP ports on 127.0.0.1. What is sent to {@link #port()} goes on to the target, and what the
 * target sends back goes to the last sender.
 *
 * <p>Like a NAT's SIP helper, it rewrites each side's address in the headers to its own, and back. Otherwise the ACK and
 * BYE would follow Contact and go round it. Bodies stay as they are, so RTP goes direct.
 */
public final class LossyRelay implements AutoCloseable {
    private static final long REORDER_MILLIS = 40;

    private final DatagramSocket front = open();
    private final DatagramSocket back = open();
    private final int targetPort;
    private final double rate;
    private final Random random;
    private final AtomicInteger dropped = new AtomicInteger();
    private final AtomicInteger duplicated = new AtomicInteger();
    private final AtomicInteger reordered = new AtomicInteger();
    private volatile int clientPort;

    /** Drops, duplicates and holds back packets, each with probability {@code rate}. */
    public LossyRelay(int targetPort, double rate, long seed) {
        this.targetPort = targetPort;
        this.rate = rate;
        this.random = new Random(seed);
        Background.run("relay-front", () -> relay(front));
        Background.run("relay-back", () -> relay(back));
    }

    public int port() {
        return front.getLocalPort();
    }

    public String hostPort() {
        return "127.0.0.1:" + port();
    }

    public int dropped() {
        return dropped.get();
    }

    public int duplicated() {
        return duplicated.get();
    }

    public int reordered() {
        return reordered.get();
    }

    @Override
    public void close() {
        front.close();
        back.close();
    }

    private void relay(DatagramSocket from) throws IOException {
        byte[] buffer = new byte[65_535];
        while (!from.isClosed()) {
            DatagramPacket packet = new DatagramPacket(buffer, buffer.length);
            from.receive(packet);
            String text = new String(buffer, 0, packet.getLength(), ISO_8859_1);
            if (from.equals(front)) {
                clientPort = packet.getPort();
                forward(swap(swap(text, clientPort, back.getLocalPort()), port(), targetPort), back, targetPort);
            } else if (clientPort != 0) {
                forward(swap(swap(text, back.getLocalPort(), clientPort), targetPort, port()), front, clientPort);
            }
        }
    }

    private synchronized void forward(String text, DatagramSocket socket, int port) {
        PeerLink link = new PeerLink(new InetSocketAddress(Loopback.V4, port), socket, null);
        Runnable send = () -> link.write(text.getBytes(ISO_8859_1));
        double fate = random.nextDouble();
        if (fate < rate) {
            dropped.incrementAndGet();
        } else if (fate < 2 * rate) {
            duplicated.incrementAndGet();
            send.run();
            later(send, random.nextLong(REORDER_MILLIS));
        } else if (fate < 3 * rate) {
            reordered.incrementAndGet();
            later(send, REORDER_MILLIS);
        } else {
            later(send, 0);
        }
    }

    private static void later(Runnable send, long millis) {
        CompletableFuture.runAsync(
                send, CompletableFuture.delayedExecutor(millis, TimeUnit.MILLISECONDS, Runnable::run));
    }

    private static String swap(String message, int port, int replacement) {
        int body = message.indexOf("\r\n\r\n");
        return body < 0
                ? message
                : message.substring(0, body).replaceAll("(127\\.0\\.0\\.1:|rport=)" + port + "\\b", "$1" + replacement)
                        + message.substring(body);
    }

    private static DatagramSocket open() {
        try {
            DatagramSocket socket = new DatagramSocket(Loopback.freePort(), Loopback.V4);
            socket.setReceiveBufferSize(1 << 20);
            return socket;
        } catch (SocketException e) {
            throw new UncheckedIOException(e);
        }
    }
}
