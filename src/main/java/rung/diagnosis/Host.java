package rung.diagnosis;

import java.net.InetSocketAddress;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import rung.base.Hosts;

/**
 * One end of a hop.
 *
 * @param own whether it is Rung, whose settings the advice may then name
 * @param phone which of Rung's phones, if any
 */
public record Host(
        InetSocketAddress address, boolean own, @Nullable String phone) {
    public static Host at(InetSocketAddress address) {
        return new Host(address, false, null);
    }

    /** As a sentence names it. */
    @Override
    public String toString() {
        return own ? Objects.requireNonNullElse(phone, "Rung") : Hosts.format(address);
    }
}
