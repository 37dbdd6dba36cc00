package rung.sip.net;

import java.util.HashMap;
import java.util.Map;

/** Keeps NAT bindings and connections open with a CRLF pair, one for each peer however many phones share it. */
public final class KeepAlives {
    private final Loop loop;
    private final long intervalMs;
    private final Map<Link, Integer> users = new HashMap<>();

    KeepAlives(Loop loop, long intervalMs) {
        this.loop = loop;
        this.intervalMs = intervalMs;
    }

    /** Returns the action, to be run once, that says the link is no longer needed. */
    public Runnable keep(Link link) {
        users.merge(link, 1, Integer::sum);
        return () -> users.computeIfPresent(link, (same, count) -> count == 1 ? null : count - 1);
    }

    boolean keeps(Link link) {
        return users.containsKey(link);
    }

    void start() {
        if (intervalMs > 0) {
            loop.schedule(intervalMs, () -> {
                start();
                users.keySet().forEach(Link::ping);
            });
        }
    }
}
