package rung.phone;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import rung.base.Budget;
import rung.base.Memory;
import rung.base.Problem;

/** Counts what phones hold of the heap, by estimate. Loop thread only. */
final class PhoneMemory {
    private static final int PHONE_BYTES = 3000;
    private static final int STRING_BYTES = 64;

    /** As it was typed and as it was read, at up to two bytes a character. */
    private static final int BYTES_A_CHARACTER = 4;

    private record Held(Budget.Lease spec, Budget.Lease options) {}

    private final Budget budget;
    private final Map<String, Held> byName = new HashMap<>();

    PhoneMemory(Budget budget) {
        this.budget = budget;
    }

    /** Room or not: it was admitted, or it is a stored phone, which is never left out. */
    void count(Account account, @Nullable RegisterOptions options) {
        Held held = of(account.name());
        held.spec.resize(bytes(account.spec()));
        held.options.resize(options == null ? 0 : bytes(options));
    }

    /** Throws a limit {@link Problem}. */
    void admit(Account account) {
        Held held = of(account.name());
        if (!held.spec.growTo(bytes(account.spec()))) {
            if (held.spec.size() == 0) {
                release(account.name());
            }
            throw Problem.limit(Memory.noRoomFor("this phone"));
        }
    }

    /** Throws a limit {@link Problem}. */
    void admit(String name, RegisterOptions options) {
        Held held = byName.get(name);
        if (held != null && !held.options.growTo(bytes(options))) {
            throw Problem.limit(Memory.noRoomFor("this registration's headers"));
        }
    }

    void release(String name) {
        Held held = byName.remove(name);
        if (held != null) {
            held.spec.close();
            held.options.close();
        }
    }

    private Held of(String name) {
        return byName.computeIfAbsent(name, absent -> new Held(budget.lease(), budget.lease()));
    }

    private static long bytes(PhoneSpec spec) {
        Stream<@Nullable String> texts = Stream.of(
                spec.address(), spec.displayName(), spec.password(), spec.authUser(), spec.server(), spec.instanceId());
        return PHONE_BYTES
                + bytes(texts.filter(Objects::nonNull).toList())
                + bytes(spec.numbers())
                + bytes(spec.trustedHosts());
    }

    private static long bytes(RegisterOptions options) {
        return bytes(List.copyOf(options.headers().keySet()))
                + options.headers().values().stream()
                        .mapToLong(PhoneMemory::bytes)
                        .sum();
    }

    private static long bytes(@Nullable List<String> texts) {
        return texts == null
                ? 0
                : texts.stream()
                        .mapToLong(text -> STRING_BYTES + (long) BYTES_A_CHARACTER * text.length())
                        .sum();
    }
}
