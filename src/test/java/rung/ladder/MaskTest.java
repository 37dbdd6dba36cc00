package rung.ladder;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.regex.Pattern;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rung.diagnosis.Finding;
import rung.wire.Direction;

/** What stands between « and » must be hidden, and nothing else. */
class MaskTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "INVITE sip:alice:«s3cret»@example.com:5060 SIP/2.0",
                "From: <SIPS:alice:«1234»@[2001:db8::1]:5061>;tag=1",
                "Contact: sip:a:«p@ss;w:rd»@one.example,sip:b:«two»@two.example",
                "Refer-To: <sip:b@example.com?Referred-By=sip%3Aa%3A«s3cret»%40example.com>",
                "Call-Info: <https://admin:«s3cret»@example.com/photo?size=2&access_token=«ey.J9»&a=1>",
                "Contact: <sip:a@example.com;pn-provider=fcm;pn-prid=«dA:APA91-b»;password=«s3cret»>",
                "a=ice-ufrag:8hhY\r\na=ice-pwd:«asd88fgpdd777uzjYhag/+»\r\n",
                "k=uri:«https://example.com/key»\r\n",
                "WWW-Authenticate: Digest realm=\"ims\", nonce=\"n\", ck=\"«00ff»\", ik=\"«11ee»\"",
                "Authorization: NTLM realm=\"r\", gssapi-data=\"«TlRMTVNT+/==»\", version=4",
                "Authorization: Negotiate «YII=»\r\nProxy-Authorization: Basic «YTpi»",
                "X-Auth-Token: «two words»\r\nX-API-Key:\r\n «k»\r\nX-Pin: «1234»\r\n",
                "{\"user\": \"a\", \"sipPassword\": \"«a \\\" b»\"} <pin>«1234»</pin>",
                "Route: <sip:pbx.example:5060;lr>,<sip:a@example.com>",
                "Refer-To: <sip:pbx.example:5060?Replaces=one@example.com>",
                "Contact: sip:[2001:db8::1]:5060,sip:b@example.com",
                "X-Ping: 1\r\nX-Bypass: no\r\nAuthorization: Digest username=\"alice\", cnonce=\"c\""
            })
    void hidesSecretsInMessagesAndInFindings(String marked) {
        String plain = marked.replaceAll("[«»]", "");
        String hidden = Pattern.compile("«(.*?)»")
                .matcher(marked)
                .replaceAll(secret -> "X".repeat(secret.group(1).length()));

        Recorded trace = new Recorded().add(Direction.IN, "alice", plain);
        assertThat(Mask.apply(trace.messages.get(0)).message().raw()).isEqualTo(hidden);
        assertThat(Mask.apply(finding(plain))).isEqualTo(finding(hidden));
    }

    @ParameterizedTest
    @ValueSource(strings = {"The first line is sip:alice:s3cr....", "Nobody is at sip:alice:s3cr... there."})
    void hidesAPasswordThatAFindingCutShort(String detail) {
        assertThat(Mask.apply(finding(detail)).detail())
                .contains("sip:alice:XXXX")
                .doesNotContain("s3cr");
    }

    private static Finding finding(String text) {
        return new Finding("refused", Finding.Severity.ERROR, text, text, 1L);
    }
}
