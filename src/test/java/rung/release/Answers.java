package rung.release;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import javax.sql.DataSource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.util.DigestUtils;
import rung.testing.Reply;
import rung.testing.TestRung;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/** Asks Rung about stored data. A question is a path to GET, or SQL for the data file. */
final class Answers {
    private Answers() {}

    /** One line of a release's file. */
    record Answer(String question, JsonNode answer) {}

    static List<Answer> read(Path file) throws IOException {
        return Files.readAllLines(file).stream()
                .map(line -> JsonMapper.shared().readValue(line, Answer.class))
                .toList();
    }

    static void write(Path file, List<Answer> answers) throws IOException {
        Files.write(
                file,
                answers.stream().map(JsonMapper.shared()::writeValueAsString).toList());
    }

    static JsonNode ask(TestRung rung, String question) {
        if (!question.startsWith("/")) {
            return select(rung.dataDir().resolve("rung.db"), question);
        }
        Reply reply = rung.get(question).ok();
        if (!reply.header("Content-Type").contains("json")) {
            return JsonMapper.shared().valueToTree(Map.of("md5", DigestUtils.md5DigestAsHex(reply.bytes())));
        }
        JsonNode json = reply.json();
        // A finding's sentences are for people, and may be improved.
        json.findValues("findings")
                .forEach(findings -> findings.forEach(one -> ((ObjectNode) one).remove(List.of("detail", "advice"))));
        return json;
    }

    /** Where today's answer departs from a release's. It may have more fields and more findings, and nothing less. */
    static List<String> differences(String path, JsonNode then, JsonNode now) {
        List<String> found = new ArrayList<>();
        if (path.endsWith(".findings")) {
            then.valueStream()
                    .filter(old -> now.valueStream()
                            .noneMatch(one -> differences("", old, one).isEmpty()))
                    .forEach(old -> found.add(path + " lacks " + old));
        } else if (then.isObject() && now.isObject()) {
            then.forEachEntry((name, field) -> found.addAll(differences(path + "." + name, field, now.path(name))));
        } else if (then.isArray() && now.isArray() && then.size() == now.size()) {
            for (int i = 0; i < then.size(); i++) {
                found.addAll(differences(path + "[" + i + "]", then.get(i), now.get(i)));
            }
        } else if (!then.toString().equals(now.toString())) {
            found.add(path + " was " + then + ", and is " + now);
        }
        return found;
    }

    private static JsonNode select(Path file, String sql) {
        return JsonMapper.shared().valueToTree(new JdbcTemplate(dataSource(file)).queryForList(sql));
    }

    static DataSource dataSource(Path file) {
        return new DriverManagerDataSource("jdbc:sqlite:" + file);
    }
}
