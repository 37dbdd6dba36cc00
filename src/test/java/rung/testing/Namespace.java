package rung.testing;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * A host of the test's own: a Linux network namespace with no way out. It lives in a user namespace, so it needs no
 * root, and it goes with its last process.
 */
public final class Namespace implements AutoCloseable {
    private final Path dir = Scratch.directory("namespace");
    private final List<ServerSocket> tunnels = new ArrayList<>();
    private final PeerProcess holder;

    private Namespace(List<String> unshare) {
        holder = new PeerProcess(dir, join(unshare, "sh", "-c", "echo made; exec cat"));
        holder.awaitOutput("made");
        run("ip link set lo up");
    }

    /** The first host of a network. */
    public static Namespace create() {
        Stream.of("nsenter", "ip").forEach(Installed::require);
        List<String> unshare = List.of(Installed.require("unshare").toString(), "--map-root-user", "--net");
        try (PeerProcess trial = new PeerProcess(Scratch.directory("namespace"), join(unshare, "true"))) {
            Installed.require(trial.awaitExit() == 0, "This user may not make namespaces: " + trial.output());
        }
        return new Namespace(unshare);
    }

    /** Another host, which can be wired to this one. */
    public Namespace neighbour() {
        return new Namespace(join(launcher(), "unshare", "--net"));
    }

    /** Joins two hosts by a link that has this name on both. Each address is in a /24. */
    public void wire(String link, String address, Namespace other, String otherAddress) {
        run("ip link add name " + link + " type veth peer name " + link + " netns " + other.holder.pid());
        String up = "ip address add %s/24 dev " + link + "; ip link set dev " + link + " up";
        run(up.replace("%s", address));
        other.run(up.replace("%s", otherAddress));
    }

    /** Runs a shell script here, and fails unless each of its commands succeeds. */
    public String run(String script) {
        try (PeerProcess shell =
                new PeerProcess(dir, join(launcher(), "sh", "-ec", "PATH=$PATH:/usr/sbin; " + script))) {
            return shell.awaitSuccess();
        }
    }

    /** What goes before a command to run it here. */
    public List<String> launcher() {
        return List.of("nsenter", "--target", "" + holder.pid(), "--user", "--net", "--preserve-credentials");
    }

    /** A port on the test's loopback that leads, through a pipe, to a TCP port on this host's loopback. */
    public int tunnel(int port) {
        try {
            ServerSocket listener = new ServerSocket(0, 50, Loopback.V4);
            tunnels.add(listener);
            String pipe = "exec 3<>/dev/tcp/127.0.0.1/" + port + "; cat <&0 >&3 & exec cat <&3";
            Background.run("tunnel", () -> {
                while (!listener.isClosed()) {
                    Socket client = listener.accept();
                    Process far = new ProcessBuilder(join(launcher(), "bash", "-c", pipe)).start();
                    Background.run("tunnel-out", () -> pump(client.getInputStream(), far.getOutputStream(), far));
                    Background.run("tunnel-in", () -> pump(far.getInputStream(), client.getOutputStream(), far));
                }
            });
            return listener.getLocalPort();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() throws IOException {
        holder.kill();
        for (ServerSocket tunnel : tunnels) {
            tunnel.close();
        }
    }

    private static void pump(InputStream in, OutputStream out, Process far) throws IOException {
        try (out) {
            byte[] buffer = new byte[8192];
            for (int n = in.read(buffer); n >= 0; n = in.read(buffer)) {
                out.write(buffer, 0, n);
                out.flush();
            }
        } finally {
            far.destroy();
        }
    }

    static List<String> join(List<String> first, String... rest) {
        return Stream.concat(first.stream(), Stream.of(rest)).toList();
    }
}
