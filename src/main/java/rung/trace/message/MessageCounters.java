package rung.trace.message;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import rung.wire.Direction;
import rung.wire.WireMessage.Kind;

/** What has crossed the sockets since the start, and what was lost. */
public final class MessageCounters {
    private static final class Way {
        final Map<Kind, AtomicLong> messages = new EnumMap<>(Kind.class);
        final AtomicLong retransmissions = new AtomicLong();
        final AtomicLong keepAlives = new AtomicLong();

        AtomicLong of(Kind kind) {
            return messages.computeIfAbsent(kind, k -> new AtomicLong());
        }

        Way() {
            for (Kind kind : Kind.values()) {
                messages.put(kind, new AtomicLong());
            }
        }
    }

    private final Way in = new Way();
    private final Way out = new Way();
    private final AtomicLong unrecorded = new AtomicLong();
    private volatile @Nullable String reason;

    void message(Direction direction, Kind kind, boolean retransmission) {
        way(direction).of(kind).incrementAndGet();
        if (retransmission) {
            way(direction).retransmissions.incrementAndGet();
        }
    }

    public void keepAlive(Direction direction) {
        way(direction).keepAlives.incrementAndGet();
    }

    public void lost(int messages, String why) {
        reason = why;
        unrecorded.addAndGet(messages);
    }

    public long unrecorded() {
        return unrecorded.get();
    }

    /** A sentence on the latest loss or failure. */
    public @Nullable String reason() {
        return reason;
    }

    public void bindTo(MeterRegistry registry) {
        counter(registry, "rung.messages.unrecorded", "SIP messages that could not be stored", unrecorded);
        for (Direction direction : Direction.values()) {
            Way way = way(direction);
            String name = direction.name().toLowerCase(Locale.ROOT);
            counter(registry, "rung.retransmissions", "Repeated SIP messages", way.retransmissions, "direction", name);
            counter(registry, "rung.keepalives", "CRLF keep-alives", way.keepAlives, "direction", name);
            for (Kind kind : Kind.values()) {
                String[] tags = {"direction", name, "kind", kind.name().toLowerCase(Locale.ROOT)};
                counter(registry, "rung.messages", "SIP messages", way.of(kind), tags);
            }
        }
    }

    public static void counter(
            MeterRegistry registry, String name, String description, AtomicLong count, String... tags) {
        FunctionCounter.builder(name, count, AtomicLong::get)
                .description(description)
                .tags(tags)
                .register(registry);
    }

    private Way way(Direction direction) {
        return direction == Direction.IN ? in : out;
    }
}
