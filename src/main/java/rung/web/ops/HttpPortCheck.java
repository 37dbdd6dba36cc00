package rung.web.ops;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import org.springframework.boot.context.properties.bind.Binder;
import rung.base.BadSetting;

/** Tries the HTTP port before anything else is opened. Tomcat binds last, after a second copy has met the data file. */
final class HttpPortCheck {
    private HttpPortCheck() {}

    static void run(Binder binder) {
        int port = binder.bind("server.port", Integer.class).orElseGet(() -> 8080);
        InetAddress address = binder.bind("server.address", InetAddress.class).orElse(null);
        if (port < 0 || port > 65535) {
            throw new BadSetting("server.port must be from 0 to 65535, not " + port + ".");
        }
        try {
            new ServerSocket(0, 1, address).close();
        } catch (IOException e) {
            throw new BadSetting("server.address must be an address of this machine, or 0.0.0.0 for all of them.");
        }
        try {
            new ServerSocket(port, 1, address).close();
        } catch (IOException e) {
            throw new BadSetting(
                    String.valueOf(e.getMessage()).contains("denied")
                            ? "This user may not open HTTP port " + port + "; set server.port to one above 1023."
                            : taken(port));
        }
    }

    static String taken(int port) {
        return "HTTP port " + port + " is taken; set server.port to a free one (a second Rung also needs its own"
                + " rung.sip.port, rung.lab.port and rung.data-dir).";
    }
}
