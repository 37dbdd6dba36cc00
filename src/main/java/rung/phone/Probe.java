package rung.phone;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import rung.base.Fault;
import rung.base.Withheld;
import rung.sip.Agent;
import rung.sip.Hops;
import rung.sip.net.Target;

/**
 * How far a phone gets towards its server before any SIP is sent.
 *
 * @param targets what DNS gave, in the order to try; empty if it failed
 * @param linked the first of them to which a link could be made
 */
public record Probe(
        List<Target> targets,
        Duration dnsTime,
        @Nullable Target linked,
        Duration connectTime,
        @Nullable Fault fault) {

    static CompletableFuture<Probe> run(Agent agent) {
        CompletableFuture<Probe> result = new CompletableFuture<>();
        long began = System.nanoTime();
        agent.routing()
                .home(
                        hops -> connect(
                                agent,
                                new Probe(hops.targets(), since(began), null, Duration.ZERO, null),
                                0,
                                hops,
                                result),
                        fault -> result.complete(new Probe(List.of(), since(began), null, Duration.ZERO, fault)));
        return result;
    }

    private static void connect(Agent agent, Probe soFar, int index, Hops hops, CompletableFuture<Probe> result) {
        long began = System.nanoTime();
        agent.connect(
                soFar.targets.get(index), link -> result.complete(soFar.after(began, link.target(), null)), fault -> {
                    if (index + 1 < soFar.targets.size()) {
                        connect(agent, soFar.after(began, null, fault), index + 1, hops, result);
                    } else {
                        Withheld clear = hops.ifAllFail();
                        result.complete(soFar.after(began, null, clear == null ? fault : fault.and(clear.detail())));
                    }
                });
    }

    private Probe after(long began, @Nullable Target target, @Nullable Fault why) {
        return new Probe(targets, dnsTime, target, connectTime.plus(since(began)), why);
    }

    private static Duration since(long nanos) {
        return Duration.ofNanos(System.nanoTime() - nanos);
    }
}
