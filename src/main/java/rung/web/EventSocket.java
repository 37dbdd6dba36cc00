package rung.web;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import rung.base.Changes;
import rung.explain.Summaries;
import rung.source.SourceCursors;
import rung.source.Sources;
import rung.trace.Trace;
import tools.jackson.databind.json.JsonMapper;

/** Tells the clients of /api/events what is new. Whatever they send is ignored. */
@Component
class EventSocket {
    private final Set<EventClient> clients = ConcurrentHashMap.newKeySet();
    private final Sockets sockets;
    private final Trace trace;
    private final Summaries summaries;
    private final JsonMapper json;

    EventSocket(Sockets sockets, Trace trace, Sources sources, Summaries summaries, Changes changes, JsonMapper json) {
        this.sockets = sockets;
        this.trace = trace;
        this.summaries = summaries;
        this.json = json;
        sources.subscribe(() -> clients.forEach(EventClient::wake));
        trace.subscribe(() -> clients.forEach(EventClient::wake));
        changes.subscribe(change -> {
            if (!clients.isEmpty()) {
                clients.forEach(client -> client.offer(change));
            }
        });
    }

    /** {@code hello} is the seq to greet the client with. */
    EventClient admit(EventFilter filter, SourceCursors cursors, @Nullable Long hello) {
        EventClient client = sockets.admit(
                EventClient.BYTES, lease -> new EventClient(trace, cursors, filter, hello, summaries, json, lease));
        clients.add(client);
        client.onEnd(() -> clients.remove(client));
        return client;
    }
}
