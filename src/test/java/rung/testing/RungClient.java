package rung.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse.BodyHandlers;
import java.net.http.WebSocketHandshakeException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import tools.jackson.databind.json.JsonMapper;

/**
 * Talks to Rung as curl does. A body is a String or byte[] (sent as it is), a BodyPublisher, or anything else, such as
 * a Map (sent as JSON).
 */
public class RungClient {
    static final HttpClient HTTP = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .proxy(HttpClient.Builder.NO_PROXY)
            .build();

    private final Map<String, String> headers = new LinkedHashMap<>();
    private Supplier<String> base;

    /** For the Rung at {@code base}, such as {@code http://127.0.0.1:8080}. */
    public RungClient(String base) {
        pointAt(base);
    }

    final void pointAt(String base) {
        this.base = () -> base;
    }

    public String url(String path) {
        return base.get() + path;
    }

    public int port() {
        return URI.create(base.get()).getPort();
    }

    /** A client that also sends this header, and follows this one across restarts. */
    public RungClient with(String header, String value) {
        RungClient client = new RungClient("");
        client.base = () -> url("");
        client.headers.putAll(headers);
        client.headers.put(header, value);
        return client;
    }

    public RungClient withToken(String token) {
        return with("Authorization", "Bearer " + token);
    }

    public Reply get(String path) {
        return getAsync(path).join();
    }

    public Reply post(String path) {
        return post(path, null);
    }

    public Reply post(String path, Object body) {
        return postAsync(path, body).join();
    }

    public Reply put(String path, Object body) {
        return send("PUT", path, body).join();
    }

    public Reply delete(String path) {
        return send("DELETE", path, null).join();
    }

    public CompletableFuture<Reply> getAsync(String path) {
        return send("GET", path, null);
    }

    public CompletableFuture<Reply> postAsync(String path) {
        return postAsync(path, null);
    }

    public CompletableFuture<Reply> postAsync(String path, Object body) {
        return send("POST", path, body);
    }

    public CompletableFuture<Reply> send(String method, String path, Object body) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url(path)))
                .timeout(Duration.ofMinutes(2))
                .method(method, publisher(body));
        if (body != null) {
            request.header("Content-Type", "application/x-www-form-urlencoded");
        }
        headers.forEach(request::setHeader);
        return HTTP.sendAsync(request.build(), BodyHandlers.ofByteArray()).thenApply(Reply::new);
    }

    /** Opens the events socket; {@code query} is such as {@code after=0&phone=alice}, or empty. */
    public Events events(String query) {
        return socket("/api/events" + (query.isEmpty() ? "" : "?" + query));
    }

    public Events socket(String path) {
        return new Events(URI.create(url(path).replaceFirst("http", "ws")), headers);
    }

    /** Asserts that a WebSocket's handshake is refused with that status. */
    public void expectSocketRefused(String path, int status) {
        assertThatThrownBy(() -> socket(path))
                .cause()
                .isInstanceOfSatisfying(
                        WebSocketHandshakeException.class,
                        refusal ->
                                assertThat(refusal.getResponse().statusCode()).isEqualTo(status));
    }

    private static BodyPublisher publisher(Object body) {
        if (body == null) {
            return BodyPublishers.noBody();
        } else if (body instanceof BodyPublisher own) {
            return own;
        } else if (body instanceof byte[] bytes) {
            return BodyPublishers.ofByteArray(bytes);
        }
        return BodyPublishers.ofString(
                body instanceof String text ? text : JsonMapper.shared().writeValueAsString(body), UTF_8);
    }
}
