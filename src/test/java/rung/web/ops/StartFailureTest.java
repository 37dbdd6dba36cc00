package rung.web.ops;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.boot.context.properties.ConfigurationPropertiesBean;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.core.env.SimpleCommandLinePropertySource;
import org.springframework.core.env.StandardEnvironment;
import rung.testing.RungProcess;
import rung.testing.TestRung;

class StartFailureTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            rung.limits.phones=0             | rung.limits.phones must be from 1
            rung.limits.request-body=lots    | rung.limits.request-body must be a size such as 64KB
            rung.token=pässword              | rung.token must be printable ASCII
            rung.tokn=x                      | There is no setting rung.tokn; did you mean rung.token?
            rung.sip.prot=5060               | did you mean rung.sip.port?
            rung.sip.port=sip                | rung.sip.port must be a whole number, not "sip".
            rung.phones.carol.adress=c@a.test | did you mean rung.phones.carol.address?
            rung.phones.carol.proxy=a.test   | did you mean rung.phones.carol.server, as in host:5060?
            rung.sip.colour=red              | There is no setting rung.sip.colour; docs/settings.md lists
            rung.token=${RUNG_TEST_UNSET}    | rung.token refers to the variable RUNG_TEST_UNSET
            rung.rtp.ports=9-1               | rung.rtp.ports must be
            server.port=80800                | server.port must be from 0 to 65535
            """)
    void aWrongSettingIsNamed(String setting, String expected) {
        assertThat(StartFailure.sentence(catchThrowable(() -> check(setting)))).contains(expected);
    }

    @ParameterizedTest
    @ValueSource(strings = {"rung.sip.port", "rung.lab.port"})
    void aTakenPortIsNamed(String setting) throws IOException {
        try (DatagramSocket taken = new DatagramSocket(new InetSocketAddress("127.0.0.1", 0))) {
            assertThat(sentence(setting + "=" + taken.getLocalPort()))
                    .contains(setting, String.valueOf(taken.getLocalPort()));
        }
    }

    @Test
    void aValueThatSpringItselfRefusesIsNamed() {
        assertThat(sentence("server.port=http")).contains("server.port cannot be \"http\".");
    }

    @Test
    void brokenYamlIsLocatedAndNotQuoted(@TempDir Path dir) throws IOException {
        Path file = Files.writeString(dir.resolve("rung.yml"), "rung:\n  token: hunter2: x\n");
        assertThat(sentence("spring.config.import=" + file))
                .contains("not valid YAML at line 2")
                .doesNotContain("hunter2");
    }

    @Test
    void aSecondCopyPrintsOneSentenceAboutTheHttpPort() {
        TestRung first = TestRung.shared();
        try (RungProcess second = RungProcess.launch(
                List.of(),
                "server.port=" + first.port(),
                "rung.sip.port=" + first.sipPort(),
                "rung.lab.port=" + first.labPort(),
                "rung.data-dir=" + first.dataDir())) {
            assertThat(second.awaitExit()).isEqualTo(1);
            assertThat(second.output().lines())
                    .singleElement()
                    .asString()
                    .startsWith("Rung cannot start: HTTP port " + first.port() + " is taken; set server.port");
        }
    }

    /** The check that comes before any bean, on the settings classes of a running Rung. */
    private static void check(String setting) {
        StandardEnvironment environment = new StandardEnvironment();
        environment.getPropertySources().addFirst(new SimpleCommandLinePropertySource("--" + setting));
        ConfigurationPropertySources.attach(environment);
        DefaultListableBeanFactory beans = new DefaultListableBeanFactory();
        beans.registerSingleton("environment", environment);
        ConfigurationPropertiesBean.getAll(TestRung.shared().context())
                .forEach((name, group) -> beans.registerBeanDefinition(
                        name, new RootBeanDefinition(group.getInstance().getClass())));
        new SettingsCheck().postProcessBeanFactory(beans);
    }

    private static String sentence(String setting) {
        return StartFailure.sentence(
                catchThrowable(() -> TestRung.start(setting).close()));
    }
}
