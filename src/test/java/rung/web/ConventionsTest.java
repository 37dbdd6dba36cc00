package rung.web;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.Socket;
import java.net.http.HttpRequest.BodyPublishers;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rung.base.Changes;
import rung.base.Problem;
import rung.testing.Reply;
import rung.testing.TestRung;

class ConventionsTest {
    private static final String PROBE = "/api/calls/probe";

    private static TestRung rung;
    private static Probe probe;

    @BeforeAll
    static void start() {
        rung = TestRung.start("test.probe=true", "rung.limits.waiting-requests=2");
        probe = rung.bean(Probe.class);
    }

    @AfterAll
    static void stop() {
        rung.close();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "application/x-www-form-urlencoded",
                "application/json",
                "text/plain; charset=ISO-8859-1",
                "text/plain; charset=nonsense",
                "multipart/form-data",
                "*/*",
                "json"
            })
    void readsJsonWhateverTheContentTypeAndAccept(String type) {
        for (String query : List.of("", "?_cache=1")) {
            Reply reply = rung.with("Content-Type", type)
                    .with("Accept", type)
                    .post(PROBE + "/options" + query, "{\"password\": \"100% a&b=c+é\"}")
                    .ok();
            assertThat(reply.text("password")).isEqualTo("100% a&b=c+é");
            assertThat(reply.header("Content-Type")).startsWith("application/json");
        }
    }

    @Test
    void readsFilesAsEditorsSaveThem() {
        String json = "{\r\n\"to\": \"Zoë\"}\r\n";
        for (byte[] body : List.of(("\uFEFF" + json).getBytes(UTF_8), json.getBytes(UTF_16))) {
            assertThat(rung.post(PROBE + "/target", body).ok().text("to")).isEqualTo("Zoë");
        }
    }

    @Test
    void passesRawBodiesUntouched() {
        assertThat(rung.post(PROBE + "/bytes", "a=%zz&b +\r\n").ok().body()).isEqualTo("a=%zz&b +\r\n");
        assertThat(rung.post(PROBE + "/bytes").expect(400).detail()).contains("needs a body");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", " \n", "\uFEFF", "null", "{}"})
    void anEmptyBodyHasNoFields(String body) {
        assertThat(rung.post(PROBE + "/options", body).ok().text("stateless")).isEqualTo("false");
        assertThat(rung.post(PROBE + "/target", body).expect(400).detail()).contains("needs the field \"to\"");
    }

    @Test
    void spellsEnumsDurationsAndTimesOneWay() {
        Reply body = rung.post(PROBE + "/options", Map.of("mood", " No_Answer", "timeout", 1.5));
        Reply query = rung.get(PROBE + "/values?mood=NO-ANSWER&timeout=1500ms");
        for (Reply reply : List.of(body.ok(), query.ok())) {
            assertThat(reply.text("mood")).isEqualTo("no-answer");
            assertThat(reply.text("timeout")).isEqualTo("1500ms");
        }
        assertThat(query.text("time")).isEqualTo("1970-01-01T00:00:00.000000Z");
    }

    @Test
    void aWavFileHasALimitOfItsOwn() {
        rung.post("/api/calls/c0/play", new byte[2 << 20]).expect(404);
        assertThat(rung.post("/api/calls/c0/play", new byte[(20 << 20) + 1])
                        .expect(413)
                        .detail())
                .contains("rung.limits.wav-body");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {"pasword": "hunter2"}              | Unknown field "pasword". Did you mean "password"?
            {"Expiry": 1}                       | Did you mean "expires"?
            {"expires": "hunter2"}              | "expires" must be a whole number
            {"expires": 1.5}                    | "expires" must be a whole number
            {"expires": 99999999999}            | "expires" is out of range
            {"stateless": "hunter2"}            | "stateless" must be true or false
            {"password": ["hunter2"]}           | "password" must be a string
            {"mood": "hunter2"}                 | "mood" must be one of calm, no-answer
            {"timeout": -1}                     | "timeout" must be a duration
            {"timeout": {}}                     | "timeout" must be a duration
            {"headers": {"X": [{}]}}            | "headers.X[0]" must be a string
            {"password": hunter2}               | line 1, column 14: names and strings need double quotes
            {'password': 'hunter2'}             | need double quotes
            {“password”: “hunter2”}             | curly quotes
            {"password": "hunter2"              | ends before
            {"password": "hunter2",}            | a comma stands before
            {"password": "hunter2" "mood": 1}   | a comma is missing
            {"password": "hunter2"} {}          | more text after
            {"mood": "calm", "mood": "calm"}    | given twice
            password=hunter2                    | is a form, not JSON
            ["hunter2"]                         | must be a JSON object
            """)
    void namesWhatIsWrongWithABodyAndEchoesNoValue(String body, String expected) {
        Reply reply = rung.post(PROBE + "/options", body).expect(400);
        assertThat(reply.header("Content-Type")).startsWith("application/problem+json");
        assertThat(reply.detail()).contains(expected);
        assertThat(reply.body()).doesNotContain("hunter2");
    }

    @Test
    void boundsDepthAndSize() {
        assertThat(rung.post(PROBE + "/options", "[".repeat(21)).expect(400).detail())
                .contains("rung.limits.json-depth");
        byte[] large = new byte[1024 * 1024 + 1];
        for (Object body : List.of(large, BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(large)))) {
            assertThat(rung.post(PROBE + "/options", body).expect(413).detail()).contains("rung.limits.request-body");
        }
        assertThat(rung.post(PROBE + "/bytes", new byte[1024 * 1024]).ok().bytes())
                .hasSize(1024 * 1024);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            /api/nothing                                 | 404 | nothing at /api/nothing
            /nothing.html                                | 404 | nothing at /nothing.html
            /api/calls/probe/options                     | 405 | takes POST, not GET
            /api/calls/probe/values?mood=x&timeout=1     | 400 | "mood" must be one of
            /api/calls/probe/values?mood=calm&timeout=x  | 400 | "timeout" must be a duration
            /api/calls/probe/items?name=a&wait=soon      | 400 | "wait" must be a duration
            /api/calls/probe/items?name=a&limit=1001     | 400 | from 1 to 1000
            /api/calls/probe/items?name=a&limit=all      | 400 | "limit" must be a whole number
            /api/calls/probe/items?name=a&wait=20ms      | 504 | Waited 20ms. No item matches.
            """)
    void everyErrorIsAProblemDocument(String path, int status, String expected) {
        Reply reply = rung.with("Accept", "text/html").get(path).expect(status);
        assertThat(reply.header("Content-Type")).startsWith("application/problem+json");
        assertThat(reply.at("status").asInt()).isEqualTo(status);
        assertThat(reply.detail()).contains(expected);
    }

    @ParameterizedTest
    @ValueSource(strings = {"/api/a b", "/api/%zz", "/api//calls", "/api/a;b", PROBE + "/items?name=100%"})
    void soIsAUrlThatCannotBeRead(String target) throws IOException {
        try (Socket socket = new Socket("127.0.0.1", rung.port())) {
            socket.getOutputStream()
                    .write(("GET " + target + " HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n")
                            .getBytes(UTF_8));
            assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
                    .contains("HTTP/1.1 400", "application/problem+json", "\"detail\":\"");
        }
    }

    @Test
    void aCommandWaitsForItsOutcomeUnlessAsync() {
        assertThat(rung.post(PROBE + "/commands/a?async=true").expect(202).text("accepted"))
                .isEqualTo("a");
        CompletableFuture<Reply> done = command("b");
        CompletableFuture<Reply> refused = command("c");
        await().until(() -> rung.post("/api/calls/c0/bye").status() == 503);
        assertThat(rung.post(PROBE + "/commands/d").expect(503).detail()).contains("rung.limits.waiting-requests");
        rung.post(PROBE + "/commands/d?async=maybe").expect(400);
        assertThat(probe.commands).doesNotContainKey("d");

        probe.commands.get("b").complete(Map.of("state", "established"));
        probe.commands
                .get("c")
                .completeExceptionally(
                        new Problem(Problem.Kind.REFUSED, "Busy.", new Problem.Sip(486, "Busy Here", "f1", null)));
        assertThat(done.join().ok().text("state")).isEqualTo("established");
        assertThat(refused.join().expect(502).body())
                .contains("\"sipStatus\":486", "\"sipReason\":\"Busy Here\"", "\"flow\":\"f1\"", "\"findings\":[");
        rung.post(PROBE + "/commands/c?async=true").expect(502);
    }

    @Test
    void waitsAreWokenByChangesCoalescedAndBounded() {
        int before = probe.reads.get();
        List<CompletableFuture<Reply>> waiting =
                List.of(rung.getAsync(PROBE + "/items?name=x&wait=1m"), rung.getAsync(PROBE + "/items?name=x&wait=60"));
        await().until(() -> probe.reads.get() >= before + 4);
        assertThat(rung.get(PROBE + "/items?name=x&wait=1s").expect(503).detail())
                .contains("rung.limits.waiting-requests");

        Changes.Change change = new Changes.Change("probe", null, null, "");
        for (int i = 0; i < 100_000; i++) {
            rung.bean(Changes.class).publish(change);
        }
        probe.items.add("x");
        rung.bean(Changes.class).publish(change);
        for (CompletableFuture<Reply> reply : waiting) {
            assertThat(reply).succeedsWithin(Duration.ofSeconds(20));
            assertThat(reply.join().ok().items()).hasSize(1);
        }
        assertThat(probe.reads.get() - before).isLessThan(5_000);
    }

    private static CompletableFuture<Reply> command(String name) {
        CompletableFuture<Reply> reply = rung.postAsync(PROBE + "/commands/" + name);
        await().until(() -> probe.commands.containsKey(name));
        return reply;
    }
}
