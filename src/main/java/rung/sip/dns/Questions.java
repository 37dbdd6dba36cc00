package rung.sip.dns;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.function.SingletonSupplier;
import org.xbill.DNS.AAAARecord;
import org.xbill.DNS.ARecord;
import org.xbill.DNS.Cache;
import org.xbill.DNS.ExtendedResolver;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;
import org.xbill.DNS.Resolver;
import org.xbill.DNS.ResolverConfig;
import org.xbill.DNS.SimpleResolver;
import org.xbill.DNS.Type;
import org.xbill.DNS.lookup.LookupResult;
import org.xbill.DNS.lookup.LookupSession;
import org.xbill.DNS.lookup.NoSuchDomainException;
import org.xbill.DNS.lookup.NoSuchRRSetException;
import rung.base.Hosts;

/** Asks DNS without blocking, through the hosts file and a cache that keeps to each record's TTL. */
final class Questions {
    private static final Duration EACH_TRY = Duration.ofSeconds(2);
    private static final Duration ALL_TRIES = Duration.ofSeconds(5);
    private static final int MOST_CACHED = 10_000;

    private final @Nullable InetSocketAddress server;
    private final SingletonSupplier<LookupSession> session = SingletonSupplier.of(this::open);

    Questions(@Nullable InetSocketAddress server) {
        this.server = server;
    }

    /** The records, or none if the name has none. Fails if the server gives no usable answer. */
    <T extends Record> CompletableFuture<List<T>> ask(Name name, int type, Class<T> kind) {
        return session.obtain()
                .lookupAsync(name, type)
                .thenApply(LookupResult::getRecords)
                .exceptionally(Questions::noneIfAbsent)
                .thenApply(records -> records.stream()
                        .filter(kind::isInstance)
                        .map(kind::cast)
                        .toList())
                .toCompletableFuture();
    }

    /** IPv4 addresses, then IPv6. Fails only if the question for IPv4 does and there is no other address. */
    CompletableFuture<List<InetAddress>> addresses(Name name) {
        CompletableFuture<List<ARecord>> four = ask(name, Type.A, ARecord.class);
        CompletableFuture<List<AAAARecord>> six =
                ask(name, Type.AAAA, AAAARecord.class).exceptionally(e -> List.of());
        return six.thenCompose(sixes -> (sixes.isEmpty() ? four : four.exceptionally(e -> List.of()))
                .thenApply(fours -> Stream.concat(
                                fours.stream().map(ARecord::getAddress),
                                sixes.stream().map(AAAARecord::getAddress))
                        .toList()));
    }

    /** Names what was asked, for an error. */
    String server() {
        return server == null ? "the system's DNS server" : "the DNS server at " + Hosts.format(server);
    }

    private static List<Record> noneIfAbsent(Throwable failure) {
        Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
        if (cause instanceof NoSuchDomainException || cause instanceof NoSuchRRSetException) {
            return List.of();
        }
        throw new CompletionException(cause);
    }

    private LookupSession open() {
        List<InetSocketAddress> servers =
                server == null ? ResolverConfig.getCurrentConfig().servers() : List.of(server);
        List<Resolver> each = new ArrayList<>();
        for (InetSocketAddress address : servers) {
            Resolver resolver = new SimpleResolver(address);
            resolver.setTimeout(EACH_TRY);
            each.add(resolver);
        }
        ExtendedResolver resolver = new ExtendedResolver(each);
        resolver.setRetries(2);
        resolver.setTimeout(ALL_TRIES);
        Cache cache = new Cache();
        cache.setMaxEntries(MOST_CACHED);
        LookupSession.LookupSessionBuilder builder =
                LookupSession.builder().resolver(resolver).cache(cache).defaultHostsFileParser();
        if (server == null) {
            ResolverConfig system = ResolverConfig.getCurrentConfig();
            builder.searchPath(system.searchPath()).ndots(system.ndots());
        }
        return builder.build();
    }
}
