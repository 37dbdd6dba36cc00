package rung.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;

/** Loopback addresses and free ports. */
public final class Loopback {
    public static final InetAddress V4 = literal("127.0.0.1");
    public static final InetAddress V6 = literal("::1");

    // Below Rung's RTP ports and the kernel's ephemeral ones, so nothing takes a port between here and its use.
    private static final int FIRST_PORT = 10_000;
    private static final int PORTS = 9_000;
    private static final AtomicInteger NEXT =
            new AtomicInteger(ThreadLocalRandom.current().nextInt(PORTS));

    private Loopback() {}

    /** A port that is free for both UDP and TCP. */
    public static int freePort() {
        return freePorts(1);
    }

    /** The first of {@code count} free ports in a row. */
    public static int freePorts(int count) {
        for (int attempt = 0; attempt < 500; attempt++) {
            int first = FIRST_PORT + NEXT.getAndAdd(count) % PORTS;
            int free = 0;
            while (free < count && isFree(first + free)) {
                free++;
            }
            if (free == count) {
                return first;
            }
        }
        throw new IllegalStateException("Found no " + count + " free ports in a row");
    }

    /** Whether nothing listens on this port of 127.0.0.1. */
    public static boolean isFree(int port) {
        try (DatagramSocket udp = new DatagramSocket(port, V4);
                ServerSocket tcp = new ServerSocket(port, 1, V4)) {
            return udp.isBound() && tcp.isBound();
        } catch (BindException taken) {
            return false;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Asks Linux, since trying to bind the port could take it from a program that is about to. */
    static boolean listensOnUdp(int port) {
        try {
            return Files.readString(Path.of("/proc/net/udp")).contains(":%04X 00000000:0000".formatted(port));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** An address as SIP writes it, with IPv6 in brackets. */
    public static String host(InetAddress address) {
        return address.equals(V6) ? "[::1]" : address.getHostAddress();
    }

    /** Reads a host without asking DNS, and refuses any that is not on loopback. */
    static InetSocketAddress address(String host, int port) {
        if (!host.matches("127(\\.\\d+){3}|\\[[0:]+1]")) {
            throw new IllegalArgumentException(host + " is not a loopback address: name the destination with to(port)");
        }
        return new InetSocketAddress(literal(host), port);
    }

    private static InetAddress literal(String address) {
        try {
            return InetAddress.getByName(address);
        } catch (UnknownHostException e) {
            throw new IllegalArgumentException(e);
        }
    }
}
