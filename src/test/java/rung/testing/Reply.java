package rung.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.http.HttpResponse;
import java.util.List;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** An HTTP response from Rung. */
public record Reply(HttpResponse<byte[]> response) {
    public int status() {
        return response.statusCode();
    }

    public byte[] bytes() {
        return response.body();
    }

    public String body() {
        return new String(bytes(), UTF_8);
    }

    public JsonNode json() {
        return JsonMapper.shared().readTree(bytes());
    }

    /** The value at a dotted path such as {@code registration.state} or {@code items.0.id}. */
    public JsonNode at(String path) {
        return json().at("/" + path.replace('.', '/'));
    }

    /** The value at a dotted path as text; null if it is null or absent. */
    public String text(String path) {
        JsonNode value = at(path);
        return value.isNull() || value.isMissingNode() ? null : value.asString();
    }

    public List<JsonNode> items() {
        return at("items").valueStream().toList();
    }

    public String detail() {
        return text("detail");
    }

    public String header(String name) {
        return response.headers().firstValue(name).orElse(null);
    }

    /** Asserts a 2xx. */
    public Reply ok() {
        assertThat(status()).as(this::toString).isBetween(200, 299);
        return this;
    }

    /** Asserts the status. */
    public Reply expect(int status) {
        assertThat(status()).as(this::toString).isEqualTo(status);
        return this;
    }

    @Override
    public String toString() {
        return response.request().method() + " " + response.uri() + " gave " + status() + " " + body();
    }
}
