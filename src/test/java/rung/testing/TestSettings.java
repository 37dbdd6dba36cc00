package rung.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.springframework.util.FileSystemUtils;

/** Settings that keep a Rung under test on loopback, on free ports and in a directory of its own. */
final class TestSettings {
    private static final DatagramSocket NO_DNS = closedPort();

    private final Map<String, String> values = new LinkedHashMap<>();
    private final Path scratch;

    TestSettings(String... extra) {
        try {
            scratch = Files.createTempDirectory("rung-test-");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        set(
                "server.address=127.0.0.1",
                "server.port=0",
                "rung.data-dir=" + scratch.resolve("data"),
                "rung.sip.address=127.0.0.1",
                "rung.sip.port=0",
                "rung.sip.tls-port=0",
                "rung.lab.port=0",
                "rung.dns.server=127.0.0.1:" + NO_DNS.getLocalPort());
        set(extra);
    }

    /** Each is {@code name=value}; a bare {@code name} goes back to Rung's own default. */
    void set(String... settings) {
        for (String setting : settings) {
            String[] parts = setting.replaceFirst("^--", "").split("=", 2);
            values.compute(parts[0], (name, old) -> parts.length == 2 ? parts[1] : null);
        }
    }

    List<String> arguments() {
        return values.entrySet().stream()
                .map(setting -> "--" + setting.getKey() + "=" + setting.getValue())
                .toList();
    }

    /** Where a client finds the HTTP server. */
    String baseUrl(int port) {
        String address = values.getOrDefault("server.address", "127.0.0.1").replace("0.0.0.0", "127.0.0.1");
        return "http://" + (address.contains(":") ? "[" + address + "]" : address) + ":" + port;
    }

    Path scratch() {
        return scratch;
    }

    Path dataDir() {
        return Path.of(values.get("rung.data-dir"));
    }

    void deleteScratch() {
        FileSystemUtils.deleteRecursively(scratch.toFile());
    }

    /** A socket connected to itself refuses everybody else at once, and keeps others from taking its port. */
    private static DatagramSocket closedPort() {
        try {
            DatagramSocket socket = new DatagramSocket(new InetSocketAddress("127.0.0.1", 0));
            socket.connect(socket.getLocalSocketAddress());
            return socket;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
