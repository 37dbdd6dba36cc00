package rung.web;

import static java.util.Objects.requireNonNullElse;

import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.util.List;
import org.springframework.stereotype.Component;
import rung.base.Budget;
import rung.base.Memory;
import rung.base.Problem;
import rung.call.Calls;
import rung.json.Names;
import rung.media.live.LiveAudio;
import tools.jackson.databind.json.JsonMapper;

/** Reads which call a client of the audio socket asks for, and at what rate. */
@Component
class AudioHandshake extends SocketHandshake {
    private static final QueryCheck QUERY = QueryCheck.ofResource("phone", "rate");
    private static final List<String> RATES = List.of("8000", "16000", "24000", "48000");

    private final Sockets sockets;
    private final Calls calls;
    private final Ids ids;
    private final JsonMapper json;
    private final Budget budget;

    AudioHandshake(Sockets sockets, Calls calls, Ids ids, JsonMapper json, Memory memory) {
        super(sockets, "/api/calls/*/audio");
        this.sockets = sockets;
        this.calls = calls;
        this.ids = ids;
        this.json = json;
        budget = memory.socketClients;
    }

    @Override
    SocketClient admit(HttpServletRequest http) throws IOException {
        QUERY.check(http);
        String rate = requireNonNullElse(http.getParameter("rate"), "16000").strip();
        if (!RATES.contains(rate)) {
            throw Problem.badInput("The parameter \"rate\" must be one of " + String.join(", ", RATES) + ", not \""
                    + Names.shown(rate) + "\".");
        }
        String call = ids.call(http.getServletPath().split("/")[3], TraceParameters.text(http.getParameter("phone")))
                .id();
        LiveAudio audio = calls.audio(call);
        // Last, since a browser hides why a handshake failed, and its page has to ask over plain HTTP.
        if (!asksForWebSocket(http)) {
            sockets.mustHaveRoom(AudioClient.BYTES);
            throw Problem.badInput("A call's audio is a WebSocket; over plain HTTP, use its recording.wav and play.");
        }
        AudioClient client = sockets.admit(
                AudioClient.BYTES, lease -> new AudioClient(call, Integer.parseInt(rate), audio, budget, json));
        // Before the client hears of it, so that it misses nothing that it then causes.
        client.listen();
        return client;
    }
}
