package rung.testing;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * One run of SIPp on loopback over UDP, of one call unless the options say otherwise. A scenario is a built-in one
 * ({@code uac}, {@code uas}) or a file in src/test/resources/sipp.
 */
public final class Sipp implements AutoCloseable {
    private final int port = Loopback.freePort();
    private final PeerProcess process;

    private Sipp(String scenario, List<String> role, String... options) {
        List<String> command = new ArrayList<>(List.of(Installed.require("sipp").toString()));
        command.addAll(
                scenario.endsWith(".xml")
                        ? List.of(
                                "-sf",
                                Path.of("src/test/resources/sipp", scenario)
                                        .toAbsolutePath()
                                        .toString())
                        : List.of("-sn", scenario));
        String common = "-nostdin -m 1 -timeout 30s -timeout_error -i 127.0.0.1 -bind_local -mi 127.0.0.1 -ci 127.0.0.1"
                + " -p " + port + " -cp " + Loopback.freePort() + " -mp " + Loopback.freePorts(4);
        command.addAll(List.of(common.split(" ")));
        command.addAll(role);
        command.addAll(List.of(options));
        process = new PeerProcess(Scratch.directory("sipp"), command);
    }

    /** Starts calling a user at a loopback port. */
    public static Sipp calling(String scenario, String user, int port, String... options) {
        return new Sipp(scenario, List.of("-s", user, "127.0.0.1:" + port), options);
    }

    /** Returns once SIPp listens. */
    public static Sipp answering(String scenario, String... options) {
        Sipp sipp = new Sipp(scenario, List.of(), options);
        sipp.process.await("listen", () -> Loopback.listensOnUdp(sipp.port));
        return sipp;
    }

    public String uri() {
        return "sip:sipp@127.0.0.1:" + port;
    }

    /** Fails, with SIPp's own account, unless every call followed the scenario to its end. */
    public void awaitSuccess() {
        process.awaitSuccess();
    }

    @Override
    public void close() {
        process.kill();
    }
}
