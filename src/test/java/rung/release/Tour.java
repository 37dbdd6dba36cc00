package rung.release;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import rung.testing.Events;
import rung.testing.Reply;
import rung.testing.ScriptedPeer;
import rung.testing.TestRung;
import rung.trace.Trace;
import tools.jackson.databind.JsonNode;

/** Uses every route as a script would, and notes the fields that replies and events really have. */
final class Tour {
    private static final String PASTE = """
            INVITE sip:bob@example.com:5060;transport=udp?Subject=x SIP/2.0
            Via: SIP/2.0/UDP pc.example.com:5070;branch=z9hG4bK1;rport
            Route: <sip:edge.example.com:5060;lr>
            Record-Route: <sip:core.example.com:5060;lr>
            From: "Alice" <sip:alice@example.com:5060>;tag=1
            To: "Bob" <sip:bob@example.com:5060>;tag=2
            Contact: "Alice" <sip:alice@pc.example.com:5070>
            Call-ID: 1
            CSeq: 1 INVITE
            Content-Type: application/sdp

            v=0
            o=- 1 1 IN IP4 192.0.2.1
            s=-
            c=IN IP4 192.0.2.1
            a=sendrecv
            m=audio 4000 RTP/AVP 101
            a=rtpmap:101 telephone-event/8000
            a=fmtp:101 0-15
            """;

    private final TestRung rung;
    private final Surface surface;

    Tour(TestRung rung, Surface surface) {
        this.rung = rung;
        this.surface = surface;
    }

    void run() {
        try (Events events = rung.events("hello=true")) {
            phones();
            callToEcho();
            callsToBob();
            failures();
            loads();
            trace();
            service();
            note(events.until(event -> event.has("phoneDeleted")));
        }
        rareEvents();
    }

    private void phones() {
        Map<String, Object> carol = Map.of(
                "address", "sip:carol@rung.test",
                "displayName", "Carol",
                "server", "127.0.0.1:" + rung.labPort(),
                "password", "rung-practice",
                "sessionExpires", 1800,
                "answer", "auto");
        use("PUT /api/phones/{name}", "carol", carol).expect(201);
        use("PUT /api/phones/{name}", "carol", carol).expect(200);
        Stream.of("alice", "bob", "carol")
                .forEach(phone -> use("POST /api/phones/{name}/register", phone, Map.of("expires", 600))
                        .ok());
        use(
                        "PUT /api/phones/{name}",
                        "bob",
                        Map.of(
                                "address",
                                "sip:bob@rung.test",
                                "server",
                                "127.0.0.1:" + rung.labPort(),
                                "password",
                                "rung-practice",
                                "followTransfers",
                                true))
                .ok();
        use("POST /api/phones/{name}/register", "bob", null).ok();
        use("GET /api/phones/{name}?state=registered&wait=10s", "carol", null).ok();
        use("GET /api/phones?limit=2", "", null).ok();
        use("POST /api/phones/{name}/requests", "alice", Map.of("method", "OPTIONS", "to", "carol"))
                .ok();
        use("POST /api/phones/{name}/check", "alice", Map.of("to", "echo")).ok();
        use("POST /api/phones/{name}/check?format=junit", "alice", null).ok();
    }

    private void callToEcho() {
        String call = use("POST /api/phones/{name}/invite", "alice", Map.of("to", "echo", "record", true))
                .ok()
                .text("id");
        use("GET /api/calls/{id}?heard=true&wait=10s", call, null).ok();
        use("POST /api/calls/{id}/dtmf", call, Map.of("digits", "1")).ok();
        byte[] recording =
                use("GET /api/calls/{id}/recording.wav", call, null).ok().bytes();
        use("POST /api/calls/{id}/play", call, Arrays.copyOf(recording, 200)).ok();
        use("POST /api/calls/{id}/requests", call, Map.of("method", "OPTIONS")).ok();
        Stream.of("hold", "resume", "reinvite", "update", "bye")
                .forEach(verb -> use("POST /api/calls/{id}/" + verb, call, null).ok());
    }

    private void callsToBob() {
        String cancelled = callBob();
        use("POST /api/calls/{id}/progress", bobsCall(), null).ok();
        use("POST /api/calls/{id}/cancel", cancelled, null).ok();
        String rejected = callBob();
        use("POST /api/calls/{id}/reject", bobsCall(), Map.of("status", 603)).ok();
        use("GET /api/calls/{id}?state=ended&wait=10s", rejected, null).ok();
        String transferred = callBob();
        use("POST /api/calls/{id}/answer", bobsCall(), null).ok();
        use("POST /api/calls/{id}/transfer", transferred, Map.of("to", "carol")).ok();
        use("POST /api/calls/{id}/bye", "latest", null).ok();
    }

    private String callBob() {
        return use("POST /api/phones/{name}/invite?async=true", "alice", Map.of("to", "bob"))
                .expect(202)
                .text("id");
    }

    private String bobsCall() {
        return use("GET /api/calls?phone=bob&state=ringing&wait=10s", "", null)
                .ok()
                .text("items.0.id");
    }

    private void failures() {
        use("PUT /api/phones/{name}", "lost", Map.of("address", "sip:lost@nowhere.test"))
                .ok();
        use("POST /api/phones/{name}/register", "lost", null).expect(502);
        use("GET /api/phones/{name}", "lost", null).ok();
        use("POST /api/phones/{name}/check", "lost", null).expect(502);
        use("POST /api/phones/{name}/invite", "lost", Map.of("to", "1")).expect(502);
        use("GET /api/calls/{id}", "latest", null).ok();
        use("GET /api/calls/{id}", "c999", null).expect(404);
        use("POST /api/calls/{id}/hold", "latest", null).expect(409);
        use("POST /api/phones/{name}/invite", "alice", Map.of("to", "486")).expect(502);
        use("GET /api/flows/{id}", "latest", null).ok();
        use("POST /api/phones/{name}/invite", "alice", "{").expect(400);
    }

    private void loads() {
        use("POST /api/loads", "", Map.of("phone", "alice", "to", "echo", "rate", 100, "count", 2))
                .ok();
        use("POST /api/loads?async=true", "", Map.of("phone", "alice", "to", "ring", "rate", 1, "count", 100))
                .expect(202);
        rung.get("/api/calls?phone=alice&state=ringing&wait=10s").ok();
        use("DELETE /api/loads/{id}", "latest", null).ok();
        use("GET /api/loads/{id}", "latest", null).ok();
        use("GET /api/loads?limit=2", "", null).ok();
    }

    private void trace() {
        Stream.of("ladder.svg", "ladder.txt", "ladder.mmd", "capture.pcap")
                .forEach(file ->
                        use("GET /api/flows/{id}/" + file, "latest", null).ok());
        try (ScriptedPeer peer = ScriptedPeer.udp()) {
            peer.sendRaw(rung.sipPort(), new byte[] {'?', (byte) 0xff});
            use("GET /api/messages?kind=malformed&wait=10s", "", null).ok();
        }
        use("GET /api/messages?limit=20", "", null).ok();
        use("GET /api/flows", "", null).ok();
        use("POST /api/parse", "", PASTE).ok();
        use("POST /api/parse", "", PASTE.replace("4000", "port")).ok();
        use("DELETE /api/flows", "", null).ok();
    }

    private void service() {
        use("GET /api/session", "", null).ok();
        use("POST /api/session", "", Map.of("token", "none"));
        use("DELETE /api/session", "", null).ok();
        Stream.of("", "/liveness", "/readiness")
                .forEach(group -> use("GET /actuator/health" + group, "", null).ok());
        use("POST /api/phones/{name}/unregister", "carol", null).ok();
        use("DELETE /api/phones/{name}", "carol", null).expect(204);
    }

    /** EventSocketTest holds {@code dropped} to the letter. */
    private void rareEvents() {
        try (Events replay = rung.events("after=0")) {
            note(List.of(replay.next("gap")));
            rung.bean(Trace.class).lost();
            note(List.of(replay.next("recording")));
        }
    }

    private void note(List<JsonNode> events) {
        events.forEach(event -> surface.addFields("event " + event.get("type").asString(), "", event));
    }

    private Reply use(String route, String id, Object body) {
        String[] words = route.replaceFirst("\\{\\w+}", id).split(" ");
        Reply reply = rung.send(words[0], words[1], body).join();
        String subject = route.replaceFirst("\\?.*", "") + " " + reply.status();
        String type = String.valueOf(reply.header("Content-Type")).replaceFirst(";.*", "");
        surface.add(subject, "type=" + type);
        reply.response().headers().map().keySet().stream()
                .filter(name -> name.matches("(?i)rung-.*|content-disposition"))
                .forEach(name -> surface.add(subject, "header=" + name.toLowerCase(Locale.ROOT)));
        if (type.endsWith("json")) {
            surface.addFields(subject, "", reply.json());
        }
        return reply;
    }
}
