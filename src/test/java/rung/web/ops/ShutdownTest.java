package rung.web.ops;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import rung.testing.Events;
import rung.testing.Reply;
import rung.testing.RungProcess;
import rung.testing.TestRung;

class ShutdownTest {
    @Test
    void sigtermHangsUpUnregistersAndFlushesWhateverIsOpen() throws IOException {
        try (RungProcess rung = RungProcess.start();
                DatagramSocket silent = new DatagramSocket(new InetSocketAddress("127.0.0.1", 0));
                Socket upload = new Socket("127.0.0.1", rung.port());
                Events events = rung.events("");
                Events stalled = rung.events("")) {
            stalled.stall();
            upload.getOutputStream()
                    .write("POST /api/parse HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99\r\n\r\nx"
                            .getBytes(UTF_8));
            CompletableFuture<Reply> waiting = rung.getAsync("/api/messages?method=NEVER&wait=1m");
            String registration = rung.post("/api/phones/alice/register").ok().text("registration.flow");
            Reply call =
                    rung.post("/api/phones/alice/invite", Map.of("to", "echo")).ok();
            rung.put("/api/phones/lost", Map.of("address", "sip:lost@127.0.0.1:" + silent.getLocalPort()))
                    .ok();
            CompletableFuture<Reply> unanswered = rung.postAsync("/api/phones/lost/invite", Map.of("to", "nobody"));
            events.next(event -> event.path("phone").isString()
                    && event.get("phone").asString().equals("lost"));

            long start = System.nanoTime();
            rung.terminate();
            assertThat(Duration.ofNanos(System.nanoTime() - start)).isLessThan(Duration.ofSeconds(5));

            for (CompletableFuture<Reply> open : List.of(waiting, unanswered)) {
                assertThat(open.join().expect(503).detail()).contains("shutting down");
            }
            assertThat(events.closed()).succeedsWithin(Duration.ofSeconds(5));
            assertThat(rung.output()).doesNotContain("WARN", "ERROR");
            try (TestRung after = TestRung.start("rung.data-dir=" + rung.dataDir())) {
                assertThat(after.get("/api/calls/" + call.text("id")).text("endedBy"))
                        .isEqualTo("local");
                assertThat(after.get("/api/messages?method=BYE&status=200&flow=" + call.text("flow"))
                                .items())
                        .isNotEmpty();
                assertThat(after.get("/api/messages?direction=out&flow=" + registration)
                                .items())
                        .anyMatch(message -> message.get("raw").asString().contains("Expires: 0\r\n"));
            }
        }
    }
}
