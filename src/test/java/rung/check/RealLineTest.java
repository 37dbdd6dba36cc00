package rung.check;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import rung.testing.Baresip;
import rung.testing.Kamailio;
import rung.testing.Reply;
import rung.testing.TestRung;

class RealLineTest {
    private static final String PHONE = "/api/phones/checked";

    private final TestRung rung = TestRung.shared();

    @Test
    void checksALineThroughKamailioToBaresip() throws IOException {
        try (Kamailio kamailio = new Kamailio();
                Baresip callee = Baresip.behind(kamailio, "callee")) {
            Map<String, Object> phone = new HashMap<>(Map.of("address", "sip:checked@rung.test", "tlsVerify", false));
            phone.putAll(Map.of("server", kamailio.hostPort("tls"), "transport", "tls", "password", "wrong"));
            rung.put(PHONE, phone).ok();
            Reply refused = rung.post(PHONE + "/check", Map.of("to", "callee")).expect(502);
            assertThat(refused.text("steps.3.findings.0.code")).isEqualTo("credentials-rejected");
            assertThat(refused.text("steps.4.skipped")).isEqualTo("true");

            phone.put("password", Kamailio.PASSWORD);
            rung.put(PHONE, phone).ok();
            Reply passed = rung.post(PHONE + "/check", Map.of("to", "callee")).expect(200);
            callee.awaitEvent("CALL_CLOSED");
            assertThat(passed.text("steps.1.detail")).contains("over TLS", "not checked");
            assertThat(rung.get("/api/flows/" + passed.text("steps.4.flow")).at("findings"))
                    .isEmpty();
            assertThat(rung.get(PHONE).text("registration.state")).isEqualTo("unregistered");
        } finally {
            rung.delete(PHONE);
        }
    }
}
