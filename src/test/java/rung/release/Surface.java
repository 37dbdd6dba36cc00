package rung.release;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import rung.testing.DeclaredSettings;
import rung.testing.TestRung;
import tools.jackson.databind.JsonNode;

/**
 * What a program can rely on, as facts about subjects. {@code GET /api/calls 200} has {@code .items[].id:string}, and
 * {@code setting rung.sip.port} has {@code default=5070}.
 */
final class Surface {
    private final Map<String, Set<String>> facts = new TreeMap<>();

    static Surface of(TestRung rung) {
        Surface surface = new Surface();
        new DescribedRoutes(rung.get("/v3/api-docs").ok().json(), surface).read();
        new Tour(rung, surface).run();
        DeclaredSettings.of(rung).forEach((name, usual) -> surface.add("setting " + name, "default=" + usual));
        surface.addMetrics(rung.get("/actuator/prometheus").ok().body());
        return surface;
    }

    static Surface read(Path file) throws IOException {
        Surface surface = new Surface();
        for (String line : Files.readAllLines(file)) {
            String[] sides = line.split("\t");
            Arrays.stream(sides[1].split(" ")).forEach(fact -> surface.add(sides[0], fact));
        }
        return surface;
    }

    void write(Path file) throws IOException {
        Files.write(
                file,
                facts.entrySet().stream()
                        .map(subject -> subject.getKey() + "\t" + String.join(" ", subject.getValue()))
                        .toList());
    }

    void add(String subject, String fact) {
        facts.computeIfAbsent(subject, key -> new TreeSet<>()).add(fact.replace(' ', '_'));
    }

    /** Adds each field's path with its type. */
    void addFields(String subject, String path, JsonNode value) {
        add(subject, path + ":" + value.getNodeType().name().toLowerCase(Locale.ROOT));
        if (value.isArray()) {
            value.forEach(item -> addFields(subject, path + "[]", item));
        } else {
            value.forEachEntry((name, field) -> addFields(subject, path + "." + name, field));
        }
    }

    /** The facts of an earlier surface that no longer hold. */
    List<String> lostSince(Surface earlier) {
        List<String> lost = new ArrayList<>();
        earlier.facts.forEach((subject, before) -> before.stream()
                .filter(fact -> !holds(facts.getOrDefault(subject, Set.of()), fact))
                .forEach(fact -> lost.add(subject + " " + fact)));
        return lost;
    }

    /** Whether a figure is known yet depends on timing, so a null stands for a field of any type. */
    private static boolean holds(Set<String> now, String fact) {
        String field = fact.substring(0, fact.lastIndexOf(':') + 1);
        return now.contains(fact)
                || now.contains(field + "null")
                || (fact.endsWith(":null") && now.stream().anyMatch(other -> other.startsWith(field)));
    }

    /** Of the JVM's metrics only the families count, since their members differ between JVMs. */
    private void addMetrics(String exposition) {
        for (String line : exposition.lines().toList()) {
            String[] words = line.split("[ {},]+");
            if (line.startsWith("# TYPE rung_")) {
                add("metric " + words[2], "type=" + words[3]);
            } else if (line.startsWith("rung_")) {
                add("metric " + words[0], "{" + String.join(",", Arrays.copyOfRange(words, 1, words.length - 1)) + "}");
            } else if (line.matches("(jvm|process|system)_.*")) {
                add("metric families", line.substring(0, line.indexOf('_')));
            }
        }
    }
}
