package rung.testing;

import java.io.ByteArrayOutputStream;
import java.net.URI;
import java.net.http.WebSocket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A client of a WebSocket. A refused handshake throws a CompletionException around WebSocketHandshakeException. */
public final class Events implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofSeconds(20);

    private final BlockingQueue<JsonNode> received = new LinkedBlockingQueue<>();
    private final CompletableFuture<String> closed = new CompletableFuture<>();
    private final ByteArrayOutputStream sound = new ByteArrayOutputStream();
    private final WebSocket socket;
    private volatile boolean stalled;

    Events(URI uri, Map<String, String> headers) {
        WebSocket.Builder builder = RungClient.HTTP.newWebSocketBuilder();
        headers.forEach(builder::header);
        socket = builder.buildAsync(uri, new Listener()).join();
    }

    public JsonNode next() {
        return next(event -> true);
    }

    public JsonNode next(String type) {
        return next(event -> event.path("type").asString().equals(type));
    }

    /** Skips events until one matches, and fails if none does in time. */
    public JsonNode next(Predicate<JsonNode> wanted) {
        List<JsonNode> events = until(wanted);
        return events.get(events.size() - 1);
    }

    /** Every event up to and including the first that matches. */
    public List<JsonNode> until(Predicate<JsonNode> last) {
        List<JsonNode> events = new ArrayList<>();
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (true) {
            JsonNode event = poll(Duration.ofNanos(deadline - System.nanoTime()));
            if (event == null) {
                throw new AssertionError("The event did not come; the last of " + events.size() + " others: "
                        + events.subList(Math.max(0, events.size() - 5), events.size()));
            }
            events.add(event);
            if (last.test(event)) {
                return events;
            }
        }
    }

    /** The next event, or null if none comes in that time. */
    public JsonNode poll(Duration time) {
        try {
            return received.poll(time.toNanos(), TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new AssertionError(e);
        }
    }

    /** All that has come in binary frames. */
    public byte[] sound() {
        return sound.toByteArray();
    }

    /** Completes when the connection has taken it. */
    public CompletableFuture<?> send(byte[] frame) {
        return socket.sendBinary(ByteBuffer.wrap(frame), true);
    }

    public void send(String frame) {
        socket.sendText(frame, true).join();
    }

    /** Closes in good order. */
    public void leave() {
        socket.sendClose(WebSocket.NORMAL_CLOSURE, "").join();
        closed.orTimeout(PATIENCE.toSeconds(), TimeUnit.SECONDS).join();
    }

    /** Stops reading from the connection, as a stalled client does. */
    public void stall() {
        stalled = true;
    }

    public void resume() {
        stalled = false;
        socket.request(1);
    }

    /** Completes with the close code and reason, such as {@code 1001 going away}, when the connection ends. */
    public CompletableFuture<String> closed() {
        return closed;
    }

    @Override
    public void close() {
        socket.abort();
    }

    private final class Listener implements WebSocket.Listener {
        private final StringBuilder frame = new StringBuilder();

        @Override
        public CompletionStage<?> onText(WebSocket from, CharSequence text, boolean last) {
            frame.append(text);
            if (last) {
                received.add(JsonMapper.shared().readTree(frame.toString()));
                frame.setLength(0);
            }
            if (!stalled) {
                from.request(1);
            }
            return null;
        }

        @Override
        public CompletionStage<?> onBinary(WebSocket from, ByteBuffer data, boolean last) {
            byte[] bytes = new byte[data.remaining()];
            data.get(bytes);
            sound.writeBytes(bytes);
            if (!stalled) {
                from.request(1);
            }
            return null;
        }

        @Override
        public CompletionStage<?> onClose(WebSocket from, int code, String reason) {
            closed.complete(code + " " + reason);
            return null;
        }

        @Override
        public void onError(WebSocket from, Throwable error) {
            closed.complete("1006 " + error);
        }
    }
}
