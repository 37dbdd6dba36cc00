package rung.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.Socket;
import javax.net.ssl.SSLSession;
import javax.net.ssl.SSLSocket;

/** The way between a {@link ScriptedPeer} and one other party: a datagram address or a connection. */
public record PeerLink(InetSocketAddress remote, DatagramSocket datagrams, Socket stream) {
    public String transport() {
        return stream == null ? "UDP" : stream instanceof SSLSocket ? "TLS" : "TCP";
    }

    /** For the protocol version, SNI and the client's certificate. */
    public SSLSession tlsSession() {
        return ((SSLSocket) stream).getSession();
    }

    /** Writes bytes without recording them, such as one piece of a split message. */
    public void write(byte[] bytes) {
        try {
            if (stream == null) {
                datagrams.send(new DatagramPacket(bytes, bytes.length, remote));
            } else {
                stream.getOutputStream().write(bytes);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Closes the connection, if it is one. */
    public void drop() {
        try {
            if (stream != null) {
                stream.close();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public boolean isOpen() {
        return stream == null || !stream.isClosed();
    }
}
