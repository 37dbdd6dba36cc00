package rung.explain;

import static java.util.Objects.requireNonNullElse;

import java.net.InetAddress;
import java.util.List;
import java.util.NavigableMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;
import rung.base.Changes;
import rung.base.Hosts;
import rung.base.Page;
import rung.base.Problem;
import rung.trace.Trace;
import rung.trace.store.DataFile;
import rung.wire.HostPort;

/** What the user calls the hosts on the ladder. Any thread may call. */
@Component
public class HostNames {
    private static final int MOST = 1000;
    private static final int LONGEST = 40;
    private static final Pattern ADDRESS = Pattern.compile("(\\[[^]]+]|[^:]+):([0-9]{1,5})");

    /** {@code address} is an IP address, with a port or for any. */
    public record Named(String address, String name) {}

    private final NavigableMap<String, String> names = new ConcurrentSkipListMap<>();
    private final Trace trace;
    private final Changes changes;
    private int pending;

    HostNames(JdbcClient jdbc, DataFile file, Trace trace, Changes changes) {
        this.trace = trace;
        this.changes = changes;
        file.damage()
                .atStart(
                        () -> jdbc.sql("SELECT address, name FROM host")
                                .query((row, number) -> new Named(row.getString(1), row.getString(2)))
                                .list(),
                        List.<Named>of())
                .forEach(host -> names.put(host.address(), host.name()));
    }

    /** The name of {@code host:port}, or else that of its host. */
    public @Nullable String of(String address) {
        String name = names.get(address);
        return name != null ? name : names.get(HostPort.read(address).host());
    }

    /** In order of address. */
    public Page<Named> list(@Nullable String after, int most) {
        Stream<Named> found = names.tailMap(requireNonNullElse(after, ""), false).entrySet().stream()
                .map(entry -> new Named(entry.getKey(), entry.getValue()));
        return Page.first(most, found, Named::address);
    }

    /** Throws a not-found {@link Problem}. */
    public Named get(String typed) {
        String address = address(typed);
        String name = names.get(address);
        if (name == null) {
            throw Problem.notFound(address + " has no name.");
        }
        return new Named(address, name);
    }

    public CompletableFuture<Named> put(String typedAddress, String typedName) {
        Named host = new Named(address(typedAddress), typedName.strip());
        if (host.name().isEmpty()
                || host.name().length() > LONGEST
                || host.name().matches("(?s).*[\\p{C}\\p{Zl}\\p{Zp}].*")) {
            throw Problem.badInput("name must be one line of 1 to " + LONGEST + " characters.");
        }
        admit(host.address());
        return trace.commit(
                        s -> s.update("REPLACE INTO host (address, name) VALUES (?, ?)", host.address(), host.name()))
                .thenApply(stored -> {
                    names.put(host.address(), host.name());
                    changes.publish(new Changes.Change("host", null, null, host));
                    return host;
                })
                .whenComplete((stored, failure) -> settled());
    }

    public CompletableFuture<Void> delete(String typed) {
        String address = get(typed).address();
        return trace.commit(s -> s.update("DELETE FROM host WHERE address = ?", address))
                .thenRun(() -> {
                    names.remove(address);
                    changes.publish(new Changes.Change("hostDeleted", null, null, address));
                });
    }

    private synchronized void admit(String address) {
        if (!names.containsKey(address) && names.size() + pending >= MOST) {
            throw Problem.limit(MOST + " hosts have a name already; delete one.");
        }
        pending++;
    }

    private synchronized void settled() {
        pending--;
    }

    /** As messages spell it. */
    private static String address(String typed) {
        Matcher withPort = ADDRESS.matcher(typed.strip());
        int port = withPort.matches() ? Integer.parseInt(withPort.group(2)) : -1;
        InetAddress host = Hosts.literalOrLocalhost(port < 0 ? typed.strip() : withPort.group(1));
        if (host == null || port == 0 || port > 65_535) {
            throw Problem.badInput(
                    "A host is an IP address as the ladder shows it, with a port or for any: 192.0.2.7:5060, 192.0.2.7 or [2001:db8::7]:5060.");
        }
        return Hosts.format(host) + (port < 0 ? "" : ":" + port);
    }
}
