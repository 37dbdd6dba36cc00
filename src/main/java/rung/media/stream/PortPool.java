package rung.media.stream;

import java.io.IOException;
import java.net.BindException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.nio.channels.DatagramChannel;
import java.nio.channels.UnsupportedAddressTypeException;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Lends each call an even port for RTP and the next for RTCP. A pair goes to the back of the queue, so that an old
 * call's last packets do not reach a new one.
 */
final class PortPool {
    private static final Logger log = LoggerFactory.getLogger(PortPool.class);

    private final String range;
    private final int pairs;
    private final Queue<Integer> free;

    PortPool(RtpSettings settings) {
        range = settings.ports();
        pairs = settings.pairs();
        free = new ArrayBlockingQueue<>(pairs);
        int first = settings.firstPort();
        // A random start keeps two instances with one range, and a restarted one, out of each other's way.
        int start = ThreadLocalRandom.current().nextInt(pairs);
        for (int i = 0; i < pairs; i++) {
            free.add(first + 2 * ((start + i) % pairs));
        }
    }

    int capacity() {
        return 2 * pairs;
    }

    int used() {
        return 2 * (pairs - free.size());
    }

    Lease take(@Nullable InetAddress address) {
        String others = "";
        for (int tries = free.size(); tries > 0; tries--) {
            Integer port = free.poll();
            if (port == null) {
                break;
            }
            DatagramChannel rtp = null;
            try {
                rtp = bind(address, port);
                return new Lease(port, rtp, bind(address, port + 1));
            } catch (IOException | UnsupportedAddressTypeException e) {
                close(rtp);
                free.add(port);
                if (!(e instanceof BindException)) {
                    throw new NoFreePortException(
                            "No socket could be opened in rung.rtp.ports (" + range + "): " + e + ".");
                }
                others = ", and the rest cannot be bound (" + e.getMessage() + ")";
            }
        }
        throw new NoFreePortException("No RTP port is free: calls hold " + used() + " ports of rung.rtp.ports (" + range
                + ")" + others + ". Widen the range, end some calls, or set audio to off.");
    }

    private static DatagramChannel bind(@Nullable InetAddress address, int port) throws IOException {
        // A socket for both families takes a longer way through the kernel.
        DatagramChannel channel = address instanceof Inet4Address && !address.isAnyLocalAddress()
                ? DatagramChannel.open(StandardProtocolFamily.INET)
                : DatagramChannel.open();
        try {
            channel.bind(new InetSocketAddress(address, port)).configureBlocking(false);
            return channel;
        } catch (IOException | UnsupportedAddressTypeException e) {
            close(channel);
            throw e;
        }
    }

    private static void close(@Nullable DatagramChannel channel) {
        try {
            if (channel != null) {
                channel.close();
            }
        } catch (IOException e) {
            log.debug("An RTP socket did not close: {}", e.toString());
        }
    }

    /** A pair of bound sockets. */
    final class Lease {
        private final int port;
        private final DatagramChannel rtp;
        private final DatagramChannel rtcp;

        private Lease(int port, DatagramChannel rtp, DatagramChannel rtcp) {
            this.port = port;
            this.rtp = rtp;
            this.rtcp = rtcp;
        }

        int port() {
            return port;
        }

        DatagramChannel rtp() {
            return rtp;
        }

        DatagramChannel rtcp() {
            return rtcp;
        }

        void closeSockets() {
            close(rtp);
            close(rtcp);
        }

        void giveBack() {
            free.add(port);
        }
    }
}
