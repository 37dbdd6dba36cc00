package rung;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackages;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds the arrows between packages, which docs/design.md draws. */
class ArchitectureTest {
    private static final String READING = "base wire media.sdp media.dtmf media.timeline diagnosis ladder";
    private static final String ACTING = "base wire sip media trace phone call";

    /** A name on the right allows the packages inside it too. */
    private static final Map<String, String> MAY_USE = Map.ofEntries(
            Map.entry("base", ""),
            Map.entry("wire", "base"),
            Map.entry("json", "base wire"),
            Map.entry("paste", "base wire"),
            Map.entry("logs", "base wire paste"),
            Map.entry("pcap", "base wire"),
            Map.entry("diff", "base wire media.sdp"),
            Map.entry("media", "base"),
            Map.entry("sip", "base wire"),
            Map.entry("trace", "base wire"),
            Map.entry("diagnosis", "base wire media.sdp media.codec media.timeline"),
            Map.entry("ladder", READING),
            Map.entry("phone", "base wire sip media trace"),
            Map.entry("call", ACTING),
            Map.entry("dispatch", ACTING),
            Map.entry("lab", "base wire sip media"),
            Map.entry("streams", "base wire media"),
            Map.entry("source", "base wire media.rtp trace pcap logs streams"),
            Map.entry("explain", READING + " " + ACTING + " source streams"),
            Map.entry("check", READING + " " + ACTING + " explain"),
            Map.entry("monitor", READING + " " + ACTING + " json check scenario"),
            Map.entry("replay", READING + " " + ACTING + " json explain source streams"),
            Map.entry("load", ACTING),
            Map.entry("cli", READING + " " + ACTING + " json explain check scenario source"),
            Map.entry("scenario", READING + " " + ACTING + " json explain check load"),
            Map.entry(
                    "web",
                    READING + " " + ACTING
                            + " json paste explain check load scenario monitor replay lab source streams diff"));

    /** The same among the parts of one package. A part never uses the package around it unless that is named. */
    private static final Map<String, String> PART_MAY_USE = Map.ofEntries(
            Map.entry("media.sdp", ""),
            Map.entry("media.codec", ""),
            Map.entry("media.timeline", ""),
            Map.entry("media.rtp", "media.codec"),
            Map.entry("media.live", "media.codec media.rtp media.timeline"),
            Map.entry("media.hearing", "media.codec media.rtp media.dtmf media.timeline"),
            Map.entry("media.dtmf", "media.codec media.rtp"),
            Map.entry("media.wav", "media.codec media.rtp"),
            Map.entry("media.srtp", "media.sdp media.rtp"),
            Map.entry("media.negotiation", "media.sdp media.codec media.rtp media.srtp"),
            Map.entry(
                    "media.stream",
                    "media.sdp media.codec media.rtp media.dtmf media.wav media.srtp media.negotiation media.timeline media.hearing media.live"),
            Map.entry("trace.store", ""),
            Map.entry("trace.flow", "trace.store"),
            Map.entry("trace.message", "trace.store trace.flow"),
            Map.entry("trace.retention", "trace.store trace.flow trace.message"),
            Map.entry("trace.hep", "trace trace.message"),
            Map.entry("call.view", ""),
            Map.entry("call.invite", ""),
            Map.entry("call.log", "call.view"));

    private static final JavaClasses SOURCE = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .importPackages("rung");

    static Set<String> packages() {
        return MAY_USE.keySet();
    }

    static Set<String> parts() {
        return PART_MAY_USE.keySet();
    }

    @ParameterizedTest
    @MethodSource("packages")
    void usesOnlyWhatItMay(String name) {
        noClasses()
                .that()
                .resideInAnyPackage(patterns(Stream.of(name)))
                .should()
                .dependOnClassesThat(resideInAPackage("rung..")
                        .and(resideOutsideOfPackages(patterns(words(name + " " + MAY_USE.get(name))))))
                .check(SOURCE);
    }

    @ParameterizedTest
    @MethodSource("parts")
    void aPartUsesOnlyThePartsThatItMay(String name) {
        String[] allowed =
                words(name + " " + PART_MAY_USE.get(name)).map("rung."::concat).toArray(String[]::new);
        noClasses()
                .that()
                .resideInAPackage("rung." + name)
                .should()
                .dependOnClassesThat(
                        resideInAPackage("rung." + name.split("\\.")[0] + "..").and(resideOutsideOfPackages(allowed)))
                .check(SOURCE);
    }

    @Test
    void everyPackageHasItsRule() {
        classes()
                .that()
                .doNotBelongToAnyOf(RungApplication.class)
                .and()
                .doNotHaveSimpleName("package-info")
                .should()
                .resideInAnyPackage(patterns(packages().stream()))
                .check(SOURCE);
        assertThat(SOURCE.stream().map(type -> type.getPackageName().replaceFirst("^rung\\.", "")))
                .filteredOn(name -> name.matches("(media|trace|call)\\..*"))
                .isSubsetOf(parts());
    }

    @Test
    void everyPackageSaysWhatItIsFor() {
        assertThat(SOURCE.stream().map(JavaClass::getPackageName).distinct())
                .allSatisfy(name -> assertThat(Path.of("src/main/java", name.replace('.', '/'), "package-info.java"))
                        .content(UTF_8)
                        .matches("(?s)/\\*\\*.+\\.\\s+\\*/\\s+package .*"));
    }

    @Test
    void aNameMeansOneThing() {
        assertThat(SOURCE.stream().filter(JavaClass::isTopLevelClass).map(JavaClass::getSimpleName))
                .filteredOn(name -> !name.equals("package-info"))
                .doesNotHaveDuplicates();
    }

    @Test
    void onlyItsOwnerChangesACallsState() {
        fields().that()
                .areDeclaredInClassesThat()
                .haveNameMatching("rung\\.call\\.\\w+")
                .and()
                .areNotFinal()
                .should()
                .bePrivate()
                .check(SOURCE);
    }

    @Test
    void packagesFormNoCycle() {
        SlicesRuleDefinition.slices()
                .matching("rung.(*)..")
                .should()
                .beFreeOfCycles()
                .check(SOURCE);
    }

    @Test
    void jainSipStaysInItsAdapter() {
        noClasses()
                .that()
                .resideOutsideOfPackage("rung.sip.stack")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("gov.nist..", "javax.sip..")
                .check(SOURCE);
    }

    @Test
    void theDesignNamesEachInternalClassOfJainSipThatIsUsed() throws IOException {
        String design = Files.readString(Path.of("docs/design.md"));
        String listed = design.substring(design.indexOf("### Its classes"), design.indexOf("## Checks"));

        assertThat(Pattern.compile("`([A-Z]\\w+)`").matcher(listed).results().map(name -> name.group(1)))
                .hasSameElementsAs(SOURCE.stream()
                        .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                        .map(dependency -> dependency.getTargetClass())
                        .filter(type -> type.getPackageName().startsWith("gov.nist."))
                        .map(JavaClass::getSimpleName)
                        .toList());
    }

    @Test
    void theDesignNamesOnlyFilesThatExist() throws IOException {
        assertThat(Pattern.compile("`([a-z/]+/[A-Z]\\w+)`")
                        .matcher(Files.readString(Path.of("docs/design.md")))
                        .results()
                        .map(name -> Path.of("src/main/java/rung", name.group(1) + ".java")))
                .isNotEmpty()
                .allSatisfy(file -> assertThat(file).exists());
    }

    @Test
    void webHasNoSipLogic() {
        noClasses()
                .that()
                .resideInAPackage("rung.web..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("javax.sip..", "javax.sdp..")
                .check(SOURCE);
    }

    private static Stream<String> words(String names) {
        return Arrays.stream(names.split(" "));
    }

    private static String[] patterns(Stream<String> names) {
        return names.map(name -> "rung." + name + "..").toArray(String[]::new);
    }
}
