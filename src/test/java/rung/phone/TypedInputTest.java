package rung.phone;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rung.sip.PeerTest;
import rung.testing.PeerMessage;
import rung.testing.Reply;
import rung.testing.ScriptedPeer;

class TypedInputTest extends PeerTest {
    private final ScriptedPeer server = agreeable(server(ScriptedPeer.udp()));

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            bob                                | sip:bob@pbx.test
            '  1001 '                          | sip:1001@pbx.test
            john.doe                           | sip:john.doe@pbx.test
            sip:bob                            | sip:bob@pbx.test
            +1 (555) 010-0199                  | sip:+15550100199@pbx.test
            \u202a+1\u00a0555\u2011010\u202c   | sip:+1555010@pbx.test
            +44 (0)20 7946 0000                | sip:+442079460000@pbx.test
            555-0199                           | sip:5550199@pbx.test
            200-1@pbx.test                     | sip:200-1@pbx.test
            *97#                               | sip:*97%23@pbx.test
            zoë@bücher.test                    | sip:zo%C3%AB@xn--bcher-kva.test
            SIP:bob@host.test:5080;transport=TCP | sip:bob@host.test:5080;transport=tcp
            sip://bob@host.test?Subject=hi     | sip:bob@host.test
            "Zoë" <sip:zoe@[::1]>              | sip:zoe@[::1]
            sip:host.test                      | sip:host.test
            TEL:+1-555-010-0199                | tel:+15550100199
            """)
    void addressAsPeopleTypeIt(String typed, String requestUri) {
        options(typed).ok();
        PeerMessage request = server.awaitRequest("OPTIONS");
        assertThat(request.requestUri()).isEqualTo(requestUri);
        assertThat(request.uri("To")).isEqualTo(requestUri);
    }

    @Test
    void displayNamesStayText() {
        phone("server", server.hostPort(), "displayName", "A \"B\" \\ <sip:c@d>;tag=e");
        options("“Zoë, Z” <zoe>").ok();
        PeerMessage request = server.awaitRequest("OPTIONS");
        assertThat(request.header("From"))
                .startsWith("\"A \\\"B\\\" \\\\ <sip:c@d>;tag=e\" <sip:" + name + "@pbx.test>;tag=");
        assertThat(request.header("To")).isEqualTo("\"Zoë, Z\" <sip:zoe@pbx.test>");
    }

    @Test
    void badAddressSendsNoSip() {
        Map.of(
                        " ", "empty",
                        "bob smith", "space",
                        "bob@", "host name",
                        "@pbx.test", "user part is empty",
                        "bob@pbx.test:70000", "port",
                        "bob@300.1.1.1", "IP address",
                        "<sip:bob@pbx.test", "angle brackets",
                        "https://pbx.test/bob", "scheme",
                        "tel:bob", "telephone number",
                        "bob@pbx.test;transport=sctp", "transport")
                .forEach((typed, why) -> {
                    assertThat(run("invite", "to", typed).expect(400).detail())
                            .startsWith("to ")
                            .contains(why);
                    options(typed).expect(400);
                });
        assertThat(server.received()).isEmpty();
        assertThat(rung.get("/api/calls?phone=" + name).items()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"\r", "\n", "\0"})
    void lineBreakInAnyFieldIsRefusedAndSendsNoSip(String end) {
        String text = "a" + end + "b";
        List<Reply> replies = new ArrayList<>();
        for (String field : List.of("address", "displayName", "password", "authUser", "server")) {
            replies.add(rung.put(path, body("address", "a@pbx.test", field, text)));
        }
        for (Object headers : List.of(
                Map.of("X", text),
                Map.of(text, "x"),
                Map.of("X", List.of("x", text)),
                Map.of("From", text),
                Map.of("Expires", "1" + end))) {
            replies.add(run("register", "headers", headers));
            replies.add(run("invite", "to", "bob", "headers", headers));
            replies.add(run("requests", "method", "OPTIONS", "headers", headers));
        }
        replies.add(run("invite", "to", "bob" + end));
        replies.add(options("\"" + text + "\" <bob>"));
        replies.add(run("requests", "method", text, "to", "bob"));
        replies.add(run("requests", "method", "MESSAGE", "to", "bob", "contentType", "text/" + text));

        assertThat(replies)
                .allSatisfy(reply -> assertThat(reply.expect(400).detail()).contains("CR, LF or NUL"));
        assertThat(server.received()).isEmpty();
    }

    @Test
    void commandsThatCannotBeSent() {
        assertThat(run("register", "headers", Map.of("v", "x")).expect(400).detail())
                .contains("writes the Via header itself");
        assertThat(run("register", "headers", body("X", null)).expect(400).detail())
                .contains("X");
        assertThat(run("register", "expires", "500ms").expect(400).detail()).contains("expires");
        assertThat(run("requests", "method", "invite", "to", "bob").expect(400).detail())
                .contains("belongs to a call");
        assertThat(run("requests", "method", "MESSAGE").expect(400).detail()).contains("to is required");
        run("requests", "method", "MESSAGE", "to", "bob", "body", "x".repeat(60_001))
                .expect(413);
        assertThat(server.received()).isEmpty();
    }
}
