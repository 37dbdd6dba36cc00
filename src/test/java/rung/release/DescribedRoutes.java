package rung.release;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Reads routes, parameters and fields from the OpenAPI document, which OpenApiTest holds to the controllers. */
record DescribedRoutes(JsonNode document, Surface surface) {
    void read() {
        document.get("paths")
                .forEachEntry((path, item) -> item.forEachEntry((method, operation) -> {
                    if (!method.equals("parameters")) {
                        route("described " + method.toUpperCase(Locale.ROOT) + " " + path, item, operation);
                    }
                }));
    }

    private void route(String route, JsonNode item, JsonNode operation) {
        surface.add(route, "operationId=" + operation.path("operationId").asString());
        Stream.of(item, operation)
                .flatMap(level -> level.path("parameters").valueStream())
                .map(this::resolved)
                .filter(parameter -> parameter.get("in").asString().equals("query"))
                .forEach(parameter -> {
                    String name = "?" + parameter.get("name").asString();
                    if (!parameter.path("required").asBoolean(false)) {
                        surface.add(route, name + "/optional");
                    }
                    schema(route, name, parameter.get("schema"));
                });
        resolved(operation.path("requestBody")).path("content").forEachEntry((type, body) -> {
            surface.add(route, "takes=" + type);
            schema(route, "body", body.path("schema"));
        });
        operation.get("responses").propertyNames().forEach(status -> surface.add(route, "status=" + status));
        resolved(operation.at("/responses/200")).path("content").forEachEntry((type, body) -> {
            surface.add(route, "gives=" + type);
            schema(route, "reply", body.path("schema"));
        });
    }

    private void schema(String route, String path, JsonNode given) {
        JsonNode schema = resolved(given);
        surface.add(route, path);
        Stream.of(given, schema)
                .filter(level -> level.has("default"))
                .forEach(level -> surface.add(route, path + "/default=" + level.get("default")));
        schema.path("enum").forEach(value -> surface.add(route, path + "=" + value.asString()));
        Stream.of("allOf", "oneOf", "anyOf")
                .flatMap(kind -> schema.path(kind).valueStream())
                .forEach(part -> schema(route, path, part));
        if (schema.has("items")) {
            schema(route, path + "[]", schema.get("items"));
        }
        List<String> required =
                schema.path("required").valueStream().map(JsonNode::asString).toList();
        schema.path("properties").forEachEntry((name, field) -> {
            if (path.equals("body") && !required.contains(name)) {
                surface.add(route, path + "." + name + "/optional");
            }
            schema(route, path + "." + name, field);
        });
    }

    private JsonNode resolved(JsonNode node) {
        return node.has("$ref")
                ? resolved(document.at(node.get("$ref").asString().substring(1)))
                : node;
    }
}
