package rung.web.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.nio.charset.Charset;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rung.base.Problem;
import rung.testing.TestRung;

class BodyReaderTest {
    private static final Charset WINDOWS = Charset.forName("windows-1252");

    @ParameterizedTest
    @ValueSource(strings = {"12e4", "1234.50", "-0", "1E+400", "0.10", "123456789012345678901234567890", "true"})
    void aNumberGivenForTextStaysAsTyped(String typed) {
        Bodies.Command body =
                read("{\"password\": N, \"digits\": N, \"numbers\": N, \"headers\": {\"X\": [N], \"Y\": N}}"
                        .replace("N", typed));
        assertThat(List.of(body.password(), body.digits(), body.numbers().get(0)))
                .containsOnly(typed);
        assertThat(body.headers()).isEqualTo(Map.of("X", List.of(typed), "Y", List.of(typed)));
    }

    @Test
    void aNumberGivenForANumberIsOne() {
        Bodies.Command body = read("{\"timeout\": 1.5e1, \"rate\": 1e2, \"expect\": 486}");
        assertThat(List.of(body.timeout(), body.rate(), body.expect()))
                .containsExactly(Duration.ofSeconds(15), 100.0, 486);
    }

    @ParameterizedTest
    @ValueSource(strings = {"0123", "+4930123", "1234.", ".5", "555-0199", "192.0.2.1", "12#", "5s", "[1, 007]"})
    void whatIsNoJsonNumberNeedsDoubleQuotes(String typed) {
        assertThat(refusal(("{\"password\": " + typed + "}").getBytes(UTF_8)))
                .contains("no JSON number, so write it in double quotes")
                .doesNotContain("shell");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            '{to: echo}'                                 | {"to": "echo"}
            {to:echo}                                    | {"to": "echo"}
            '{"to": "echo"}'                             | {"to": "echo"}
            {\\"to\\": \\"echo\\"}                       | {"to": "echo"}
            {""to"": ""echo"", ""password"": \"\"\"\"}   | {"to": "echo", "password": ""}
            '{}'                                         | {}
            {to: 0100, expect: 486, timeout: 5s}         | {"to": "0100", "expect": 486, "timeout": "5s"}
            {to: Front Desk <sip:a@[::1]:5060;lr> }      | {"to": "Front Desk <sip:a@[::1]:5060;lr>"}
            {register: true, numbers: [+49, 012]}        | {"register": true, "numbers": ["+49", "012"]}
            {headers: {X-A: b: c}, digits: 1#}           | {"headers": {"X-A": "b: c"}, "digits": "1#"}
            {address: sip:1@pbx.test, password: 12e4}    | {"address": "sip:1@pbx.test", "password": "12e4"}
            """)
    void readsWhatAWindowsShellSends(String sent, String meant) {
        assertThat(read(sent)).isEqualTo(read(meant));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "'{to:",
                "{to: Front",
                "{password: hunter2 }",
                "{password:  hunter2}",
                "{password: hunter2,2}",
                "{password: hunter2:2}",
                "{password: hunter2\\t}",
                "{password: 'hunter2'}",
                "{password: }",
                "{to: null}",
                "{headers: {Contact: sip:hunter2, tel:1}}",
                "{headers: {X: [hunter2]}}",
                "{'to': 'hunter2'}"
            })
    void doesNotGuessWhereTheQuotesWere(String sent) {
        assertThat(refusal(sent.getBytes(UTF_8)))
                .contains("need double quotes", "-d \"@body.json\"")
                .doesNotContain("hunter2", "single quotes");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-16", "UTF-16LE", "x-UTF-16LE-BOM", "UTF-32LE", "windows-1252"})
    void readsEachEncodingOfWindows(String encoding) {
        String json = "{\"to\": \"Zoë €\", \"password\": \"\\\"plain\\\"\"}\r\n";
        assertThat(Bodies.read(json.getBytes(Charset.forName(encoding)))).isEqualTo(read(json));
    }

    @Test
    void doesNotGuessACodePageForASecretOrForAnotherScript() {
        assertThat(refusal("{\"password\": \"hunter2é\"}".getBytes(WINDOWS)))
                .contains("\"password\"", "UTF-8")
                .doesNotContain("hunter2");
        assertThat(refusal("{\"to\": \"Иван\"}".getBytes(Charset.forName("windows-1251"))))
                .contains("not UTF-8");
        assertThat(refusal("{\"to\": \"ZoÃ« é\"}".getBytes(WINDOWS))).contains("not UTF-8");
    }

    @Test
    void namesTextAfterTheBody() {
        assertThat(refusal("{\"to\": \"echo\"}'".getBytes(UTF_8))).contains("after the closing brace");
    }

    @Test
    void boundsTheNumberOfValues() {
        assertThat(refusal(("{\"numbers\": [" + "1,".repeat(400_000) + "1]}").getBytes(UTF_8)))
                .contains("more than 20000 names and values");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            username     | Did you mean "authUser" (needed only if
            host         | Did you mean "server", as in host:5060?
            port         | Did you mean "server", as in host:5060?
            proxy        | Did you mean "server"
            domain       | Did you mean "address", as in sip:1001@
            secret       | Did you mean "password"?
            display_name | Did you mean "displayName"?
            adress       | Did you mean "address"?
            colour       | "colour". The fields are
            """)
    void suggestsOnlyALikelyField(String field, String expected) {
        assertThat(TestRung.shared()
                        .put("/api/phones/unsaved", Map.of(field, "x"))
                        .expect(400)
                        .detail())
                .contains(expected);
    }

    private static Bodies.Command read(String body) {
        return Bodies.read(body.getBytes(UTF_8));
    }

    private static String refusal(byte[] body) {
        return catchThrowableOfType(Problem.class, () -> Bodies.read(body)).detail();
    }
}
