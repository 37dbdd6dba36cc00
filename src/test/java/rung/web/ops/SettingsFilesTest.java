package rung.web.ops;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.context.config.ConfigDataEnvironmentPostProcessor;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.StandardEnvironment;
import rung.base.Limits;
import rung.media.srtp.SrtpMode;
import rung.media.stream.AudioMode;
import rung.phone.PhoneSpec;

/** Files are found and loaded as at a start, but no context is made. */
class SettingsFilesTest {
    private static final String DESK = "rung:\n  phones:\n    desk:\n      ";

    @TempDir
    Path dir;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "0100",
                "+4930123",
                "yes",
                "Off",
                "TRUE",
                "1_000",
                "0x1F",
                "12e4",
                "1.50",
                "12:30",
                ".inf",
                "2026-03-01"
            })
    void textStaysAsTyped(String typed) throws IOException {
        PhoneSpec desk = desk("# \uD83D\uDCDE\n      address: V\n      password: &p V # comment\n      auth-user: *p\n"
                .concat("      displayName: ${mine}\n      numbers: [V, \"1\"]\nmine: V\n")
                .replace("V", typed));
        assertThat(List.of(desk.address(), desk.password(), desk.authUser(), desk.displayName()))
                .containsOnly(typed);
        assertThat(desk.numbers()).containsExactly(typed, "1");
    }

    @Test
    void whatIsNotTextBindsAsYamlHasIt() throws IOException {
        StandardEnvironment environment = yaml("""
                shared: &shared {srtp: no, register: yes}
                rung:
                  lab.enabled: yes
                  limits: {calls: 60_000, phones: 0100, load-rate: 1e3}
                  phones:
                    desk: {<<: *shared, audio: off, record: Off, session-expires: 1_800, server: ~}
                """);
        PhoneSpec desk = phones(environment).get("desk");
        assertThat(List.of(desk.srtp(), desk.register(), desk.audio(), desk.record(), desk.sessionExpires()))
                .containsExactly(SrtpMode.OFF, true, AudioMode.OFF, false, Duration.ofMinutes(30));
        assertThat(desk.server()).isNullOrEmpty();
        Limits limits = Binder.get(environment).bindOrCreate("rung.limits", Limits.class);
        assertThat(List.of(limits.calls(), limits.phones(), limits.loadRate())).containsExactly(60_000, 100, 1000);
        assertThat(environment.getProperty("rung.lab.enabled")).isEqualTo("true");
    }

    @Test
    void aPhoneKeepsItsName() throws IOException {
        List<String> names = List.of("+4930", "4930", "+4931", "0100", "no", "a.b", "a-1", "a1", "Front_Desk");
        StringBuilder file = new StringBuilder("rung:\n  phones:\n");
        names.forEach(name -> file.append("    N: {address: N, numbers: [N]}\n".replace("N", name)));

        Map<String, PhoneSpec> phones = phones(yaml(file.toString()));

        assertThat(phones).containsOnlyKeys(names).allSatisfy((name, phone) -> {
            assertThat(phone.address()).isEqualTo(name);
            assertThat(phone.numbers()).containsExactly(name);
        });
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "#hunter2",
                "&hunter2",
                "!hunter2",
                "*hunter2",
                "@hunter2",
                "{hunter2}",
                "[hunter2]",
                "\"\\hunter2\"",
                "null",
                "~"
            })
    void aPasswordThatYamlWouldLoseIsRefusedAndNotShown(String typed) {
        assertThat(refusal(() -> desk("password: " + typed + "\n      address: a\n")))
                .contains("line 4", "single quotes")
                .doesNotContain("hunter2");
    }

    @ParameterizedTest
    @CsvSource({
        "yml, windows-1252, ''",
        "yml, UTF-8, \uFEFF",
        "yml, UTF-16, ''",
        "yml, UTF-16LE, ''",
        "yaml, UTF-16LE, \uFEFF",
        "properties, UTF-8, ''",
        "properties, UTF-8, \uFEFF",
        "properties, UTF-16, ''",
        "properties, ISO-8859-1, ''"
    })
    void readsAFileAsAnEditorSavedIt(String extension, String encoding, String mark) throws IOException {
        String text = mark + "rung.phones.desk.display-name: Zoë\r\n# Büro\r\n";
        assertThat(phones(load(extension, text, Charset.forName(encoding)))
                        .get("desk")
                        .displayName())
                .isEqualTo("Zoë");
    }

    @Test
    void doesNotGuessACodePageForAPasswordOrForAnotherScript() {
        assertThat(refusal(() -> load("yml", DESK + "password: hunter2é", Charset.forName("windows-1252"))))
                .contains("application.yml", "rung.phones.desk.password", "save it as UTF-8")
                .doesNotContain("hunter2");
        assertThat(refusal(() -> load("yml", DESK + "display-name: Иван", Charset.forName("windows-1251"))))
                .contains("save it as UTF-8");
        assertThat(refusal(() -> desk("address: \1"))).contains("control character");
    }

    @Test
    void propertiesStillWinOverYaml() throws IOException {
        Files.writeString(dir.resolve("application.properties"), "rung.phones.desk.address=first");
        assertThat(desk("address: second").address()).isEqualTo("first");
    }

    @Test
    void aPlaceholderThatNothingSetsEndsTheStart() throws IOException {
        assertThat(refusal(() -> password("${RUNG_TEST_UNSET}")))
                .contains("rung.phones.desk.password", "RUNG_TEST_UNSET", "\\${");
        assertThat(refusal(() -> password("hunter${two}"))).doesNotContain("hunter", "two");
        assertThat(password("a\\${b}")).isEqualTo("a${b}");
        assertThat(password("${RUNG_TEST_UNSET:usual}")).isEqualTo("usual");
        assertThat(password("pa$$word${")).isEqualTo("pa$$word${");

        Files.writeString(dir.resolve("application.properties"), "rung.phones.desk.password=wins");
        assertThat(password("${RUNG_TEST_UNSET}")).isEqualTo("wins");
    }

    private String password(String typed) throws IOException {
        StandardEnvironment environment = yaml(DESK + "password: " + typed);
        Placeholders.check(environment, Set.of(ConfigurationPropertyName.of("rung.phones.desk.password")));
        return phones(environment).get("desk").password();
    }

    private PhoneSpec desk(String fields) throws IOException {
        return phones(yaml(DESK + fields)).get("desk");
    }

    private StandardEnvironment yaml(String text) throws IOException {
        return load("yml", text, UTF_8);
    }

    private StandardEnvironment load(String extension, String text, Charset charset) throws IOException {
        Files.writeString(dir.resolve("application." + extension), text, charset);
        StandardEnvironment environment = new StandardEnvironment();
        environment
                .getPropertySources()
                .addFirst(new MapPropertySource("test", Map.of("spring.config.location", "file:" + dir + "/")));
        ConfigurationPropertySources.attach(environment);
        ConfigDataEnvironmentPostProcessor.applyTo(environment);
        new PhoneNames().postProcessEnvironment(environment, new SpringApplication());
        return environment;
    }

    private static Map<String, PhoneSpec> phones(StandardEnvironment environment) {
        return Binder.get(environment)
                .bind("rung.phones", Bindable.mapOf(String.class, PhoneSpec.class))
                .get();
    }

    private static String refusal(ThrowingCallable start) {
        return StartFailure.sentence(catchThrowable(start));
    }
}
