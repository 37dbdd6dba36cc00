package rung.sip.dns;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import rung.base.Fault;
import rung.base.Hosts;
import rung.base.PracticeServer;
import rung.sip.net.Loop;
import rung.sip.net.Target;
import rung.wire.SipUri;
import rung.wire.Transport;

/** Turns a URI into the targets to try. Used on the loop's thread, which it never blocks. */
public final class Locator {
    private static final long SUSPECT_MS = 60_000;
    private static final int MOST_SUSPECTS = 1024;

    /** {@code port} is -1 and {@code transport} null where DNS may choose. */
    record Query(String host, int port, @Nullable Transport transport, boolean verify) {
        Target target(Transport chosen, InetAddress address, int chosenPort) {
            boolean tls = chosen == Transport.TLS;
            int usual = tls ? 5061 : 5060;
            InetSocketAddress where = new InetSocketAddress(address, chosenPort > 0 ? chosenPort : usual);
            // RFC 5922 §4: the certificate must name the domain that was asked for, not the host that SRV gave.
            return tls ? new Target(chosen, where, host, verify) : Target.plain(chosen, where);
        }
    }

    private record Waiter(Consumer<List<Target>> found, Consumer<Fault> failed) {}

    private final Loop loop;
    private final Questions questions;
    private final @Nullable InetSocketAddress lab;
    private final Map<Query, List<Waiter>> searching = new HashMap<>();
    private final Map<Target, Long> suspects = new HashMap<>();

    /** {@code lab} is the practice server, if it is on, whose domain no name server knows. */
    public Locator(Loop loop, @Nullable InetSocketAddress server, @Nullable InetSocketAddress lab) {
        this.loop = loop;
        this.lab = lab;
        questions = new Questions(server);
    }

    /** Calls back at once for an IP address. Those who ask the same are called back in the order that they asked. */
    public void locate(
            SipUri uri,
            @Nullable Transport transport,
            boolean verify,
            Consumer<List<Target>> found,
            Consumer<Fault> failed) {
        Query query = new Query(uri.host(), uri.port(), transport, verify);
        InetAddress address = Hosts.literalOrLocalhost(uri.host());
        if (address != null) {
            found.accept(List.of(query.target(requireNonNullElse(transport, Transport.UDP), address, uri.port())));
            return;
        }
        if (lab != null
                && uri.host().equalsIgnoreCase(PracticeServer.DOMAIN)
                && (uri.port() < 0 || uri.port() == lab.getPort())
                && transport != Transport.TLS) {
            found.accept(List.of(Target.plain(requireNonNullElse(transport, Transport.UDP), lab)));
            return;
        }
        List<Waiter> waiters = searching.computeIfAbsent(query, same -> new ArrayList<>());
        waiters.add(new Waiter(found, failed));
        if (waiters.size() == 1) {
            // Begun elsewhere, because a look-up starts by reading files.
            CompletableFuture.supplyAsync(() -> new ServerSearch(questions, query).run())
                    .thenCompose(Function.identity())
                    .whenCompleteAsync((targets, failure) -> searched(query, targets, failure), loop);
        }
    }

    /** The target did not answer: for a minute it is tried after the others. */
    public void suspect(Target target) {
        if (suspects.size() >= MOST_SUSPECTS) {
            suspects.clear();
        }
        suspects.put(target, loop.now() + SUSPECT_MS);
    }

    /** The target has answered after all. */
    public void acquit(Target target) {
        suspects.remove(target);
    }

    /** The same targets, with the suspects last. */
    public List<Target> inTryingOrder(List<Target> targets) {
        return targets.size() == 1
                ? targets
                : targets.stream().sorted(Comparator.comparing(this::isSuspect)).toList();
    }

    public boolean isSuspect(Target target) {
        return suspects.getOrDefault(target, 0L) > loop.now();
    }

    private void searched(Query query, @Nullable List<Target> targets, @Nullable Throwable failure) {
        for (Waiter waiter : requireNonNull(searching.remove(query))) {
            if (targets == null || targets.isEmpty()) {
                loop.execute(() -> waiter.failed().accept(fault(query, failure)));
            } else {
                loop.execute(() -> waiter.found().accept(targets));
            }
        }
    }

    private Fault fault(Query query, @Nullable Throwable failure) {
        String why = questions.server() + " knows no address for it.";
        if (failure != null) {
            Throwable cause = requireNonNullElse(failure.getCause(), failure);
            why = "asking " + questions.server() + " failed ("
                    + requireNonNullElse(
                            cause.getMessage(),
                            cause instanceof TimeoutException
                                    ? "it still gives no answer"
                                    : cause.getClass().getSimpleName())
                    + ").";
        }
        return new Fault(
                Fault.Kind.DNS_FAILED, query.host(), "The host name " + query.host() + " cannot be resolved: " + why);
    }
}
