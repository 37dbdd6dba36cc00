package rung.trace.message;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import rung.base.Hosts;

/** Socket addresses as the file holds them: always literal, so that reading one never asks DNS. */
final class StoredAddress {
    private StoredAddress() {}

    static String text(InetSocketAddress address) {
        if (address.isUnresolved()) {
            return "0.0.0.0:" + address.getPort();
        }
        return Hosts.format(address);
    }

    static InetSocketAddress parse(String text) {
        int colon = text.lastIndexOf(':');
        int port = Integer.parseInt(text, colon + 1, text.length(), 10);
        try {
            return new InetSocketAddress(InetAddress.getByName(text.substring(0, colon)), port);
        } catch (UnknownHostException e) {
            throw new IllegalStateException("The data file holds the address " + text, e);
        }
    }
}
