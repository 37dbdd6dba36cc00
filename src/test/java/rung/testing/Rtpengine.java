package rung.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** rtpengine as a media relay in user space, on an address of its own. */
public final class Rtpengine implements AutoCloseable {
    public static final String ADDRESS = "127.0.0.5";

    // It lets others bind its ports too, so each instance gets a range of its own.
    private static final AtomicInteger NEXT_RANGE = new AtomicInteger(30_000);
    private static final int PORTS = 100;

    private final int port = Loopback.freePort();
    private final PeerProcess process;

    public Rtpengine() {
        int first = NEXT_RANGE.getAndAdd(PORTS);
        process = new PeerProcess(
                Scratch.directory("rtpengine"),
                List.of(
                        Installed.require("rtpengine").toString(),
                        "--config-file=none",
                        "--foreground",
                        "--log-stderr",
                        "--table=-1",
                        "--num-threads=2",
                        "--interface=" + ADDRESS,
                        "--port-min=" + first,
                        "--port-max=" + (first + PORTS - 1),
                        "--listen-ng=127.0.0.1:" + port));
        process.awaitOutput("Startup complete");
    }

    /** As Kamailio names it. */
    String controlSocket() {
        return "udp:127.0.0.1:" + port;
    }

    /** A command of its control protocol on a call, such as {@code block media}. Returns when it has been carried out. */
    public void command(String command, String callId) {
        String text = System.nanoTime() + " d7:call-id" + callId.length() + ":" + callId + "7:command"
                + command.length() + ":" + command + "e";
        try (DatagramSocket socket = new DatagramSocket(0, Loopback.V4)) {
            socket.setSoTimeout(10_000);
            socket.send(new DatagramPacket(text.getBytes(UTF_8), text.length(), Loopback.V4, port));
            DatagramPacket reply = new DatagramPacket(new byte[4096], 4096);
            socket.receive(reply);
            assertThat(new String(reply.getData(), 0, reply.getLength(), UTF_8)).contains("6:result2:ok");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** At once, as a crash would. */
    @Override
    public void close() {
        process.kill();
    }
}
