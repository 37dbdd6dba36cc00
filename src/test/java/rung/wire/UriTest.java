package rung.wire;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class UriTest {
    @Test
    void aUserMayHoldDelimitersAndAPassword() {
        Uri uri = Uri.read("SIPS:%2B1;a?b:secret@[2001:db8::9]:5061;Transport=TCP;lr?Subject=a%20b&x=");

        assertThat(uri.scheme()).isEqualTo("sips");
        assertThat(uri.userName()).isEqualTo("+1;a?b");
        assertThat(uri.hostPort()).isEqualTo(new HostPort("[2001:db8::9]", 5061));
        assertThat(uri.parameterValues()).isEqualTo(Map.of("transport", "TCP", "lr", ""));
        assertThat(uri.headerValues()).isEqualTo(Map.of("subject", "a b", "x", ""));
    }

    @Test
    void anAtSignInAHeaderEndsNoUser() {
        String text = "sip:pbx.example?Replaces=abc@192.0.2.1";

        assertThat(Uri.read(text).user()).isNull();
        assertThat(Uri.read(text).hostPort().host()).isEqualTo("pbx.example");
        assertThat(SipUri.parse(text).header("Replaces")).isEqualTo("abc@192.0.2.1");
    }

    @Test
    void anotherSchemeHasNoHost() {
        assertThat(Uri.read("tel:+1555;ext=7")).isEqualTo(new Uri("tel", "+1555", null, ";ext=7", ""));
        assertThat(Uri.read("*")).isEqualTo(new Uri("", null, null, "", ""));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "sip:@h",
                "sip:a@",
                "sip:a@h:",
                "sip:a@h:0",
                "sip:a@h:65536",
                "sip:a@h :1",
                "sip:a@::1",
                "sip:a@[h]"
            })
    void whatCannotBeSentToIsStillTakenApart(String text) {
        assertThat(SipUri.parse(text)).isNull();
        assertThat(Uri.read(text).hostPort()).isNotNull();
    }
}
