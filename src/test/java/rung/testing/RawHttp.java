package rung.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;

/** HTTP connections that a test holds open, leaves half sent, or drops. */
public final class RawHttp implements AutoCloseable {
    private final List<Socket> sockets = new ArrayList<>();
    private final int port;

    public RawHttp(int port) {
        this.port = port;
    }

    /** Sends a request's line and headers, and any start of its body. */
    public Socket send(String methodAndPath, String headers, String body) {
        return write(Loopback.V4, methodAndPath + " HTTP/1.1\r\nHost: localhost\r\n" + headers + "\r\n" + body);
    }

    public Socket write(InetAddress from, String text) {
        try {
            Socket socket = new Socket(Loopback.V4, port, from, 0);
            sockets.add(socket);
            socket.setSoTimeout(10_000);
            socket.getOutputStream().write(text.getBytes(UTF_8));
            return socket;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static int status(Socket socket) {
        try {
            return Integer.parseInt(new String(socket.getInputStream().readNBytes(12), UTF_8).substring(9));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() throws IOException {
        for (Socket socket : sockets) {
            socket.close();
        }
    }
}
