package rung.sip.dns;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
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
import rung.base.Heap;
import rung.base.Hosts;

/**
 * Asks DNS without blocking, through the hosts file and a cache that keeps to each record's TTL. A question that went
 * unanswered is still asked each time, but hardly waited for until it gets an answer again.
 */
final class Questions {
    /** How long to wait for a record that most names lack, once there is a way to go on without it. */
    static final long BRIEF_MS = 600;

    private static final Duration EACH_TRY = Duration.ofSeconds(2);
    private static final Duration ALL_TRIES = Duration.ofSeconds(5);
    private static final int MOST_CACHED = (int) Math.min(10_000, Heap.percent(1) / 1024);
    // Whatever the SOA says: a name may appear at any moment, as when a container starts.
    private static final int LONGEST_NO_S = 2;
    private static final long SLOW_MS = 500;
    private static final long IF_SILENT_BEFORE_MS = 50;
    private static final int MOST_SILENT = 1024;

    private record Question(Name name, int type) {}

    private final Set<Question> silent = ConcurrentHashMap.newKeySet();

    private final @Nullable InetSocketAddress server;
    private final SingletonSupplier<LookupSession> session = SingletonSupplier.of(this::open);

    // When everything went unanswered, that says nothing about one kind of question.
    private volatile boolean outage;

    Questions(@Nullable InetSocketAddress server) {
        this.server = server;
    }

    /** The records, or none if the name has none. Fails if the server gives no usable answer. */
    <T extends Record> CompletableFuture<List<T>> ask(Name name, int type, Class<T> kind) {
        Question question = new Question(name, type);
        boolean silentBefore = silent.contains(question);
        CompletableFuture<List<T>> answer = session.obtain()
                .lookupAsync(name, type)
                .thenApply(LookupResult::getRecords)
                .exceptionally(Questions::noneIfAbsent)
                .thenApply(records -> records.stream()
                        .filter(kind::isInstance)
                        .map(kind::cast)
                        .toList())
                .toCompletableFuture();
        // Nothing can be done without an address, so that question counts as silent only when it has failed.
        if (type != Type.A) {
            after(SLOW_MS, () -> note(question, answer));
        }
        CompletableFuture<List<T>> noted = answer.whenComplete((records, failure) -> note(question, answer));
        return silentBefore
                ? noted.copy()
                        .orTimeout(type == Type.A || outage ? SLOW_MS : IF_SILENT_BEFORE_MS, TimeUnit.MILLISECONDS)
                : noted;
    }

    /** What {@code wanted} finds, or nothing if it takes that much longer than {@code enough}, which can do without it. */
    static <T> CompletableFuture<List<T>> unlessLate(
            CompletableFuture<List<T>> wanted, CompletableFuture<?> enough, long graceMs) {
        CompletableFuture<List<T>> result = wanted.exceptionally(e -> List.of());
        enough.thenRun(() -> result.completeOnTimeout(List.of(), graceMs, TimeUnit.MILLISECONDS));
        return result;
    }

    private static void after(long delayMs, Runnable task) {
        CompletableFuture.delayedExecutor(delayMs, TimeUnit.MILLISECONDS, Runnable::run)
                .execute(task);
    }

    private synchronized void note(Question question, CompletableFuture<?> answer) {
        if (question.type() == Type.A) {
            outage = answer.isCompletedExceptionally();
        }
        if (answer.isDone() && !answer.isCompletedExceptionally()) {
            silent.remove(question);
            return;
        }
        if (silent.size() >= MOST_SILENT) {
            silent.clear();
        }
        silent.add(question);
    }

    /** IPv4 addresses, then IPv6. Fails only if the question for IPv4 does and there is no other address. */
    CompletableFuture<List<InetAddress>> addresses(Name name) {
        CompletableFuture<List<ARecord>> four = ask(name, Type.A, ARecord.class);
        CompletableFuture<Void> enough = new CompletableFuture<>();
        four.whenComplete((found, failure) -> {
            if (failure != null || !found.isEmpty()) {
                enough.complete(null);
            }
        });
        CompletableFuture<List<AAAARecord>> six = unlessLate(ask(name, Type.AAAA, AAAARecord.class), enough, BRIEF_MS);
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
        cache.setMaxNCache(LONGEST_NO_S);
        LookupSession.LookupSessionBuilder builder =
                LookupSession.builder().resolver(resolver).cache(cache).defaultHostsFileParser();
        if (server == null) {
            ResolverConfig system = ResolverConfig.getCurrentConfig();
            builder.searchPath(system.searchPath()).ndots(system.ndots());
        }
        return builder.build();
    }
}
