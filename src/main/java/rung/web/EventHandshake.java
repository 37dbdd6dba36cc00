package rung.web;

import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.util.List;
import org.springframework.stereotype.Component;
import rung.base.Problem;
import rung.source.SourceChoice;
import rung.source.SourceCursors;
import rung.source.Sources;
import rung.trace.message.MessageFilter;

/** Reads what a client of /api/events asks for. */
@Component
class EventHandshake extends SocketHandshake {
    private static final QueryCheck QUERY = QueryCheck.ofStream("after", "flow", "hello", "imports", "phone", "source");

    private final EventSocket socket;
    private final Sources sources;
    private final Ids ids;

    EventHandshake(Sockets sockets, EventSocket socket, Sources sources, Ids ids) {
        super(sockets, "/api/events");
        this.socket = socket;
        this.sources = sources;
        this.ids = ids;
    }

    @Override
    SocketClient admit(HttpServletRequest http) throws IOException {
        if (!asksForWebSocket(http)) {
            throw Problem.badInput("/api/events is a WebSocket; over plain HTTP, use /api/messages?wait=5s.");
        }
        QUERY.check(http);
        String[] flow = http.getParameterValues("flow");
        String phone = TraceParameters.text(http.getParameter("phone"));
        String source = TraceParameters.text(http.getParameter("source"));
        MessageFilter filter =
                MessageFilter.of(TraceParameters.flows(flow == null ? null : List.of(flow), phone, source, ids), phone);
        SourceChoice choice = SourceChoice.of(source, filter.flows());
        // Own comes first, if it is among them.
        long newest = sources.get(choice).get(0).newestSeq().getAsLong();
        long after = TraceParameters.seq("after", http.getParameter("after"), -1);
        boolean hello = Query.flag("hello", http.getParameter("hello"));
        // Subscribed before the client hears of it, so that it misses nothing that it then causes.
        SourceCursors cursors = new SourceCursors(sources, choice, filter, after < 0 ? null : after, newest);
        return socket.admit(
                new EventFilter(filter, choice, Query.flag("imports", http.getParameter("imports"))),
                cursors,
                hello ? newest : null);
    }
}
