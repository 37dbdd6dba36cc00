package rung;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds the arrows between packages. */
class ArchitectureTest {
    private static final String CLIENTS_MAY_USE = "base wire sip media trace phone call ladder diagnosis";
    private static final Map<String, String> MAY_USE = Map.ofEntries(
            Map.entry("base", ""),
            Map.entry("wire", ""),
            Map.entry("media", "base"),
            Map.entry("sip", "base wire"),
            Map.entry("trace", "base wire"),
            Map.entry("ladder", "base wire diagnosis"),
            Map.entry("diagnosis", "base wire"),
            Map.entry("phone", "base wire sip media trace"),
            Map.entry("call", "base wire sip media trace phone"),
            Map.entry("lab", "base wire sip media"),
            Map.entry("check", CLIENTS_MAY_USE),
            Map.entry("load", CLIENTS_MAY_USE),
            Map.entry("web", CLIENTS_MAY_USE + " check load lab"));

    private static final JavaClasses SOURCE = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .importPackages("rung");

    static Set<String> packages() {
        return MAY_USE.keySet();
    }

    @ParameterizedTest
    @MethodSource("packages")
    void usesOnlyWhatItMay(String name) {
        var allowed = Arrays.asList((name + " " + MAY_USE.get(name)).split(" "));
        noClasses()
                .that()
                .resideInAnyPackage(patterns(Stream.of(name)))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(patterns(packages().stream().filter(other -> !allowed.contains(other))))
                .allowEmptyShould(true)
                .check(SOURCE);
    }

    @Test
    void everyPackageHasItsRule() {
        classes()
                .that()
                .doNotBelongToAnyOf(RungApplication.class)
                .should()
                .resideInAnyPackage(patterns(packages().stream()))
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
    void theStacksInternalsStayInSip() {
        noClasses()
                .that()
                .resideOutsideOfPackage("rung.sip..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("gov.nist..")
                .check(SOURCE);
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

    private static String[] patterns(Stream<String> names) {
        return names.map(name -> "rung." + name + "..").toArray(String[]::new);
    }
}
