package rung.sip.net;

import java.io.IOException;
import java.net.InetAddress;
import org.jspecify.annotations.Nullable;
import rung.base.BadSetting;
import rung.base.Hosts;
import rung.wire.Transport;

/**
 * Where a stack listens. A port of 0 means any free one.
 *
 * @param address null for all interfaces
 * @param prefix the start of the settings' names, for the sentence that reports a taken port
 */
public record Ports(@Nullable InetAddress address, int port, int tlsPort, String prefix) {
    public Ports {
        check(prefix + ".port", port);
        check(prefix + ".tls-port", tlsPort);
    }

    BadSetting refused(Transport transport, IOException cause) {
        String setting = prefix + (transport == Transport.TLS ? ".tls-port" : ".port");
        String which = transport + " port " + (transport == Transport.TLS ? tlsPort : port);
        String message = String.valueOf(cause.getMessage());
        if (address != null && message.contains("assign")) {
            return new BadSetting(
                    prefix + ".address is " + Hosts.bare(address) + ", which is not an address of this machine.");
        }
        String why = message.contains("in use") ? " is taken" : " cannot be opened (" + message + ")";
        return new BadSetting(which + why + "; choose another with " + setting + ".");
    }

    private static void check(String setting, int port) {
        if (port < 0 || port > 65_535) {
            throw new BadSetting(setting + " must be a port from 0 to 65535, not " + port + ".");
        }
    }
}
