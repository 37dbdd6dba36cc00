package rung.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A headless baresip on loopback. It answers at once, plays {@link #TONE_HERTZ} and records what it hears. */
public final class Baresip implements AutoCloseable {
    public static final int TONE_HERTZ = 700;
    /** What {@link #wideband} plays, which G.711 cannot carry. */
    public static final int HIGH_HERTZ = 6000;
    /** An account parameter that makes it insist on SRTP. */
    public static final String SRTP = "mediaenc=srtp-mand";

    private static final Path MODULES = Path.of("/usr/lib/baresip/modules");
    private static final String CONFIG = """
            net_interface %s
            sip_listen %s:%d
            ctrl_tcp_listen 127.0.0.1:%d
            dns_server 127.0.0.1:%d
            rtp_ports 19100-19999
            audio_source aufile,tone.wav
            audio_player aubridge,nowhere
            audio_alert aubridge,nowhere
            audio_path .
            snd_path .
            module_path %s
            module g711.so
            module aufile.so
            module aubridge.so
            module sndfile.so
            module srtp.so
            module_tmp account.so
            module_app menu.so
            module_app ctrl_tcp.so
            """;

    private final Path dir = Scratch.directory("baresip");
    private final int port = Loopback.freePorts(2); // the second is for TLS
    private final Inbox<JsonNode> inbox = new Inbox<>();
    private final String uri;
    private final PeerProcess process;
    private final Socket control;

    private Baresip(Namespace host, String address, String user, String account, String... parameters) {
        this(CONFIG, host, address, user, account + ";answermode=auto;" + String.join(";", parameters));
    }

    private Baresip(String config, Namespace host, String address, String user, String accounts) {
        this(config, host, address, user, accounts, Tones.wav(TONE_HERTZ, 60));
    }

    private Baresip(String config, Namespace host, String address, String user, String accounts, byte[] tone) {
        uri = "sip:" + user + "@" + address + ":" + port;
        Path program = Installed.require("baresip");
        Installed.require(Files.exists(MODULES.resolve("ctrl_tcp.so")), "baresip's modules are not in " + MODULES);
        int controlPort = Loopback.freePort();
        try {
            Files.write(dir.resolve("tone.wav"), tone);
            Files.writeString(
                    dir.resolve("config"),
                    config.formatted(address, address, port, controlPort, Loopback.freePort(), MODULES));
            Files.writeString(dir.resolve("accounts"), accounts + "\n");
            List<String> launcher = host == null ? List.of() : host.launcher();
            process = new PeerProcess(
                    dir, Namespace.join(launcher, program.toString(), "-4", "-s", "-f", dir.toString()));
            process.awaitOutput("baresip is ready");
            control = new Socket(Loopback.V4, host == null ? controlPort : host.tunnel(controlPort));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        Background.run("baresip-control", this::readNetstrings);
    }

    /** Not registered: call it at {@link #uri()}. */
    public static Baresip direct(String user, String... accountParameters) {
        return new Baresip(null, "127.0.0.1", user, "<sip:" + user + "@127.0.0.1>;regint=0", accountParameters);
    }

    /** The same with only that codec's module, {@code g722} or {@code opus}, and the sample rate that it has. */
    public static Baresip wideband(String module, int rate, String... accountParameters) {
        String config = "opus_stereo no\nopus_sprop_stereo no\n" + CONFIG.replace("g711", module);
        String account = "<sip:far@127.0.0.1>;regint=0;answermode=auto;" + String.join(";", accountParameters);
        return new Baresip(config, null, "127.0.0.1", "far", account, Tones.wav(HIGH_HERTZ, 20_000, rate));
    }

    /** Takes a call at {@link #uri()}, and bridges it to the address in its To header under a Call-ID of its own. */
    public static Baresip b2bua() {
        String config = CONFIG.replace("aufile,tone.wav", "aubridge,nowhere")
                .replace("module_app menu.so", "module_app b2bua.so");
        String accounts = "<sip:in@127.0.0.1>;regint=0;b2bua=inbound\n<sip:out@127.0.0.1>;regint=0;b2bua=outbound";
        return new Baresip(config, null, "127.0.0.1", "in", accounts);
    }

    /** Runs on the server's host, and returns once it is registered. */
    public static Baresip behind(Kamailio server, String user, String... accountParameters) {
        String account = "<sip:%s@%s>;outbound=\"sip:%s\";regint=600;auth_pass=%s"
                .formatted(user, server.address, server.hostPort(), Kamailio.PASSWORD);
        Baresip phone = new Baresip(server.host, server.address, user, account, accountParameters);
        phone.process.awaitOutput(" binding");
        return phone;
    }

    public String uri() {
        return uri;
    }

    /**
     * Runs a command on the current call and returns what it prints: {@code dial URI}, {@code hangup}, {@code hold},
     * {@code resume}, {@code transfer URI}, {@code sndcode DIGITS}, {@code listcalls}, {@code callstat}.
     */
    public String command(String line) {
        String[] words = (line + " ").split(" ", 2);
        byte[] json = JsonMapper.shared().writeValueAsBytes(Map.of("command", words[0], "params", words[1].trim()));
        try {
            control.getOutputStream().write((json.length + ":" + new String(json, UTF_8) + ",").getBytes(UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        JsonNode response = await("answer to " + line, message -> message.has("response"));
        if (!response.path("ok").asBoolean()) {
            throw new AssertionError("baresip refused " + line + ": " + response + "\n" + output());
        }
        return response.path("data").asString();
    }

    /**
     * The oldest event of this type not awaited before, such as {@code CALL_ESTABLISHED}, {@code CALL_CLOSED} or {@code
     * CALL_DTMF_START}. Its {@code param} is the reason or the digit, and {@code peeruri} the other party.
     */
    public JsonNode awaitEvent(String type) {
        return await(type, message -> type.equals(message.path("type").asString()));
    }

    /** What it has heard so far in its newest call, for {@link Tones#frequency}. */
    public byte[] recording() {
        try (Stream<Path> files = Files.list(dir)) {
            Path newest = files.filter(file -> file.toString().endsWith("-dec.wav"))
                    .max(Comparator.naturalOrder())
                    .orElse(null);
            return newest == null ? new byte[0] : Files.readAllBytes(newest);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Its log, with every SIP message. */
    public String output() {
        return process.output();
    }

    @Override
    public void close() throws IOException {
        process.kill();
        control.close();
    }

    private JsonNode await(String what, Predicate<JsonNode> wanted) {
        return inbox.take(wanted, Duration.ofSeconds(10))
                .orElseThrow(() -> new AssertionError("No " + what + " from baresip:\n" + output()));
    }

    private void readNetstrings() throws IOException {
        InputStream in = new BufferedInputStream(control.getInputStream());
        int length = 0;
        for (int b = in.read(); b >= 0; b = in.read()) {
            if (b == ':') {
                inbox.add(JsonMapper.shared().readTree(in.readNBytes(length)));
                length = 0;
            } else if (b != ',') {
                length = 10 * length + b - '0';
            }
        }
    }
}
