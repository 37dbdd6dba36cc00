package rung.wire;

import org.jspecify.annotations.Nullable;

/** What carried a message. */
public enum Transport {
    UDP,
    TCP,
    TLS;

    /** Null for a name that is none of ours. */
    public static @Nullable Transport named(@Nullable String name) {
        for (Transport transport : values()) {
            if (transport.name().equalsIgnoreCase(name)) {
                return transport;
            }
        }
        return null;
    }
}
