package rung.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLServerSocket;

/** A scripted peer's sockets. Hands each datagram, framed message or keep-alive to a receiver. */
final class PeerSockets implements AutoCloseable {
    private static final Pattern LENGTH = Pattern.compile("(?im)^(?:content-length|l)\\s*:\\s*(\\d+)");

    final InetAddress address;
    final int port;
    final List<PeerLink> connections = new CopyOnWriteArrayList<>();
    private final DatagramSocket datagrams;
    private final ServerSocket listener;
    private final SSLContext tls;
    private final BiConsumer<byte[], PeerLink> receiver;

    PeerSockets(
            InetAddress address,
            int port,
            boolean udp,
            boolean stream,
            SSLContext tls,
            BiConsumer<byte[], PeerLink> receiver) {
        this.address = address;
        this.port = port;
        this.tls = tls;
        this.receiver = receiver;
        try {
            datagrams = udp ? new DatagramSocket(port, address) : null;
            listener = stream ? listen() : null;
            if (udp) {
                datagrams.setReceiveBufferSize(1 << 20);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    void start() {
        if (datagrams != null) {
            Background.run("peer-udp", this::receiveDatagrams);
        }
        if (listener != null) {
            Background.run("peer-accept", () -> {
                while (!listener.isClosed()) {
                    adopt(listener.accept());
                }
            });
        }
    }

    String transport() {
        return datagrams != null ? "UDP" : tls == null ? "TCP" : "TLS";
    }

    /** A datagram address, or the open connection to that address, made if need be. */
    synchronized PeerLink linkTo(InetSocketAddress remote) {
        if (datagrams != null) {
            return new PeerLink(remote, datagrams, null);
        }
        for (PeerLink link : connections) {
            if (link.remote().equals(remote) && link.isOpen()) {
                return link;
            }
        }
        try {
            Socket socket = tls == null ? new Socket() : tls.getSocketFactory().createSocket();
            socket.connect(remote, 5000);
            return adopt(socket);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private ServerSocket listen() throws IOException {
        if (tls == null) {
            return new ServerSocket(port, 50, address);
        }
        SSLServerSocket socket = (SSLServerSocket) tls.getServerSocketFactory().createServerSocket(port, 50, address);
        socket.setWantClientAuth(true);
        return socket;
    }

    private void receiveDatagrams() throws IOException {
        byte[] buffer = new byte[65_535];
        while (!datagrams.isClosed()) {
            DatagramPacket packet = new DatagramPacket(buffer, buffer.length);
            datagrams.receive(packet);
            PeerLink link = new PeerLink((InetSocketAddress) packet.getSocketAddress(), datagrams, null);
            receiver.accept(Arrays.copyOf(buffer, packet.getLength()), link);
        }
    }

    private PeerLink adopt(Socket socket) throws IOException {
        socket.setTcpNoDelay(true);
        PeerLink link = new PeerLink((InetSocketAddress) socket.getRemoteSocketAddress(), null, socket);
        connections.add(link);
        Background.run("peer-stream", () -> {
            try (socket) {
                frame(new BufferedInputStream(socket.getInputStream()), link);
            }
        });
        return link;
    }

    private void frame(InputStream in, PeerLink link) throws IOException {
        StringBuilder message = new StringBuilder();
        for (int b = in.read(); b >= 0; b = in.read()) {
            message.append((char) b);
            boolean keepAlive = message.length() == 2 && message.indexOf("\r\n") == 0;
            if (keepAlive || message.indexOf("\r\n\r\n", message.length() - 4) >= 0) {
                Matcher length = LENGTH.matcher(message);
                int bodyLength = length.find() ? Integer.parseInt(length.group(1)) : 0;
                message.append(new String(in.readNBytes(bodyLength), ISO_8859_1));
                receiver.accept(message.toString().getBytes(ISO_8859_1), link);
                message.setLength(0);
            }
        }
    }

    @Override
    public void close() {
        try (datagrams;
                listener) {
            connections.forEach(PeerLink::drop);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
