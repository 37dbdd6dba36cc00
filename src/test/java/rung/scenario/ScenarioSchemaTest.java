package rung.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.yaml.snakeyaml.Yaml;
import rung.base.Labels;
import rung.call.view.EndReason;
import rung.phone.PhoneSpec;
import rung.testing.TestRung;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Holds scenario.schema.json to the routes and to the reader. */
class ScenarioSchemaTest {
    private static final TestRung RUNG = TestRung.shared();
    private static final JsonNode DOCUMENT =
            RUNG.get("/scenario.schema.json").ok().json();
    private static final Schema SCHEMA =
            SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_7).getSchema(DOCUMENT);

    private static Collection<String> fields(String pointer) {
        JsonNode schema = DOCUMENT.at("/definitions/" + pointer);
        return (schema.has("allOf")
                        ? DOCUMENT.at(schema.at("/allOf/0/$ref").asString().substring(1))
                        : schema)
                .path("properties")
                .propertyNames();
    }

    /** As an editor reads it, with numbers and truths. */
    private static List<?> errors(String yaml) {
        return SCHEMA.validate(JsonMapper.shared().<JsonNode>valueToTree(new Yaml().load(yaml)));
    }

    @Test
    void everyCommandIsAStepWithItsOwnFields() {
        Map<String, Set<String>> steps =
                new TreeMap<>(Map.of("pause", Set.of(), "expect", Set.copyOf(ExpectReader.fields())));
        for (Commands.Route route : RUNG.bean(Commands.class).routes()) {
            steps.computeIfAbsent(route.name(), name -> new TreeSet<>()).addAll(StepReader.known(route));
        }

        assertThat(RUNG.get("/v3/api-docs").at("paths").properties())
                .filteredOn(path -> path.getKey().matches("/api/(phones|calls)/.*")
                        && path.getValue().has("post"))
                .isNotEmpty()
                .allSatisfy(path -> assertThat(steps).containsKey(path.getKey().replaceFirst(".*/", "")));
        assertThat(fields("step")).hasSameElementsAs(steps.keySet());
        steps.forEach((name, known) -> assertThat(Set.copyOf(fields("step/properties/" + name)))
                .as(name)
                .isEqualTo(known));
        assertThat(fields("phone")).hasSameElementsAs(StepFields.names(PhoneSpec.class));
        assertThat(fields("scenario")).hasSameElementsAs(Scenarios.FIELDS);
        assertThat(DOCUMENT.at("/definitions/step/properties/expect/properties/endReason/anyOf/0/enum")
                        .valueStream()
                        .map(JsonNode::asString))
                .hasSameElementsAs(
                        Arrays.stream(EndReason.values()).map(Labels::of).toList());
    }

    @Test
    void theExamplesAndTheManualsScenariosAreValid() throws IOException {
        List<String> texts = new ArrayList<>(Pattern.compile("(?s)```yaml\n((?:name|steps):.*?)```")
                .matcher(Files.readString(Path.of("docs/scenarios.md")))
                .results()
                .map(block -> block.group(1))
                .toList());
        texts.forEach(text -> RUNG.bean(Scenarios.class).read(text));
        try (Stream<Path> examples = Files.list(Path.of("examples"))) {
            for (Path example :
                    examples.filter(file -> file.toString().endsWith(".yml")).toList()) {
                texts.add(Files.readString(example));
            }
        }

        assertThat(texts)
                .hasSizeGreaterThan(5)
                .allSatisfy(text -> assertThat(errors(text)).as(text).isEmpty());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "name: x",
                "steps: [{invtie: {}}]",
                "steps: [{invite: {phone: a}}]",
                "steps: [{bye: {cal: a}}]",
                "steps: [{pause: soon}]",
                "steps: [{expect: {state: up}}]"
            })
    void anEditorMarksAMistake(String text) {
        assertThat(errors(text)).isNotEmpty();
    }
}
