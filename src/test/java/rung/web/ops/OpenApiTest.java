package rung.web.ops;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Parameter;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerMapping;
import rung.testing.Reply;
import rung.testing.TestRung;
import tools.jackson.databind.JsonNode;

/** Holds openapi.yaml to what the controllers take and give. */
class OpenApiTest {
    private static final Set<String> SHARED_PARAMETERS = Set.of("wait", "async");

    private static TestRung rung;
    private static JsonNode document;
    private static final Map<String, HandlerMethod> routes = new TreeMap<>();

    @BeforeAll
    static void read() {
        rung = TestRung.shared();
        document = rung.get("/v3/api-docs").ok().json();
        rung.context()
                .getBean("requestMappingHandlerMapping", RequestMappingHandlerMapping.class)
                .getHandlerMethods()
                .forEach((mapping, handler) -> mapping.getPatternValues().stream()
                        .filter(path -> path.startsWith("/api/"))
                        .forEach(path -> mapping.getMethodsCondition()
                                .getMethods()
                                .forEach(method -> routes.put(method + " " + path, handler))));
    }

    @Test
    void describesEveryRouteAndNoOther() {
        List<String> described = document.get("paths").properties().stream()
                .filter(path -> path.getKey().startsWith("/api/")
                        && path.getValue().at("/get/responses/101").isMissingNode())
                .flatMap(path -> path.getValue().propertyNames().stream()
                        .filter(method -> !method.equals("parameters"))
                        .map(method -> method.toUpperCase(Locale.ROOT) + " " + path.getKey()))
                .toList();
        assertThat(described).isNotEmpty().containsExactlyInAnyOrderElementsOf(routes.keySet());
    }

    @Test
    void hasNoAliasesForAGeneratorToRefuse() {
        assertThat(rung.get("/v3/api-docs.yaml").ok().body()).doesNotContainPattern(": [&*]\\w");
    }

    @Test
    void everyReferenceLeadsSomewhere() {
        assertThat(document.findValuesAsString("$ref"))
                .isNotEmpty()
                .filteredOn(ref -> document.at(ref.substring(1)).isMissingNode())
                .isEmpty();
    }

    @Test
    void describesEveryQueryParameter() {
        routes.forEach((route, handler) -> {
            List<String> described = Stream.of(pathItem(route), operation(route))
                    .flatMap(level -> level.path("parameters").valueStream())
                    .map(OpenApiTest::resolved)
                    .filter(parameter -> parameter.get("in").asString().equals("query"))
                    .map(parameter -> parameter.get("name").asString())
                    .filter(name -> !SHARED_PARAMETERS.contains(name))
                    .toList();
            List<String> taken = Arrays.stream(handler.getMethod().getParameters())
                    .filter(parameter -> !parameter.isAnnotationPresent(RequestBody.class))
                    .flatMap(parameter -> parameter.isAnnotationPresent(RequestParam.class)
                            ? Stream.of(parameter.getName())
                            : components(parameter))
                    .toList();
            assertThat(described).as(route).containsExactlyInAnyOrderElementsOf(taken);
        });
    }

    @Test
    void describesEveryFieldOfABodyAndGivesAnExample() {
        routes.forEach((route, handler) -> {
            List<String> taken = Arrays.stream(handler.getMethod().getParameters())
                    .filter(parameter -> parameter.isAnnotationPresent(RequestBody.class))
                    .flatMap(OpenApiTest::components)
                    .toList();
            JsonNode body = resolved(operation(route).path("requestBody")).at("/content/application~1json");
            assertThat(fields(body.path("schema")).keySet()).as(route).containsExactlyInAnyOrderElementsOf(taken);
            if (!taken.isEmpty()) {
                List<JsonNode> examples = body.has("example") ? List.of(body.get("example")) : body.findValues("value");
                assertThat(examples)
                        .as(route)
                        .isNotEmpty()
                        .allSatisfy(
                                example -> assertThat(example.propertyNames()).isSubsetOf(taken));
            }
        });
    }

    @Test
    void describesEveryFieldOfAResponse() {
        String phone = "/api/phones/alice";
        Reply call = rung.post(phone + "/invite", Map.of("to", "echo")).ok();
        try {
            assertDescribed("POST /api/phones/{name}/invite", call);
            assertDescribed("GET /api/phones/{name}", rung.get(phone).ok());
            assertDescribed("GET /api/flows/{id}", rung.get("/api/flows/" + call.text("flow")));
            assertDescribed("GET /api/messages", rung.get("/api/messages?flow=" + call.text("flow")));
            assertDescribed("POST /api/phones/{name}/invite", rung.post(phone + "/invite", Map.of("to", "486")));
            JsonNode pasted = operation("POST /api/parse").at("/requestBody/content/text~1plain/example");
            assertDescribed(
                    "POST /api/parse",
                    rung.post("/api/parse", pasted.asString()).ok());
        } finally {
            rung.post("/api/calls/" + call.text("id") + "/bye").ok();
        }
    }

    private static void assertDescribed(String route, Reply reply) {
        JsonNode response = operation(route).get("responses").get(reply.status() == 200 ? "200" : "default");
        assertDescribed(route, reply.json(), resolved(response).get("content").findValue("schema"));
    }

    private static void assertDescribed(String where, JsonNode value, JsonNode schema) {
        Map<String, JsonNode> fields = fields(schema);
        if (resolved(schema).has("enum")) {
            assertThat(resolved(schema).get("enum")).as(where).contains(value);
        }
        if (value.isArray()) {
            value.forEach(item -> assertDescribed(where, item, resolved(schema).path("items")));
        } else if (value.isObject() && !fields.isEmpty()) {
            assertThat(value.propertyNames()).as(where).isSubsetOf(fields.keySet());
            value.forEachEntry((name, field) -> assertDescribed(where + " " + name, field, fields.get(name)));
        }
    }

    private static Stream<String> components(Parameter parameter) {
        return parameter.getType().isRecord()
                ? Arrays.stream(parameter.getType().getRecordComponents()).map(RecordComponent::getName)
                : Stream.empty();
    }

    private static Map<String, JsonNode> fields(JsonNode schema) {
        Map<String, JsonNode> fields = new HashMap<>();
        resolved(schema).path("allOf").forEach(part -> fields.putAll(fields(part)));
        resolved(schema).path("properties").forEachEntry(fields::put);
        return fields;
    }

    private static JsonNode resolved(JsonNode node) {
        return node.has("$ref") ? document.at(node.get("$ref").asString().substring(1)) : node;
    }

    private static JsonNode pathItem(String route) {
        return document.get("paths").path(route.split(" ")[1]);
    }

    private static JsonNode operation(String route) {
        return pathItem(route).path(route.split(" ")[0].toLowerCase(Locale.ROOT));
    }
}
