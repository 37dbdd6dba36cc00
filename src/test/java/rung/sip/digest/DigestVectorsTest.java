package rung.sip.digest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DigestVectorsTest {
    private static final String NONCE = "dcd98b7102dd2f0e8b11d0f600bfb0c093";
    private static final String SDP = """
            v=0
            o=bob 2890844526 2890844526 IN IP4 media.biloxi.com
            s=-
            c=IN IP4 media.biloxi.com
            t=0 0
            m=audio 49170 RTP/AVP 0
            a=rtpmap:0 PCMU/8000
            m=video 51372 RTP/AVP 31
            a=rtpmap:31 H261/90000
            m=video 53000 RTP/AVP 32
            a=rtpmap:32 MPV/90000
            """.replace("\n", "\r\n");

    @Test
    void rfc2617Section3_5() {
        assertThat(Digest.named(null)
                        .response(
                                get("Mufasa", "testrealm@host.com", NONCE, "0a4f113b", "/dir/index.html"),
                                "Circle Of Life"))
                .isEqualTo("6629fae49393a05397450978507c4ef1");
    }

    @ParameterizedTest
    @CsvSource({
        "MD5, 8ca523f5e9506fed4657c9700eebdbec",
        "SHA-256, 753927fa0e85d155564e2e272a28d1802ca10daf4496794697cf8db5856cb6c1"
    })
    void rfc7616Section3_9_1(String algorithm, String response) {
        Digest.Inputs inputs = get(
                "Mufasa",
                "http-auth@example.org",
                "7ypf/xlj9XXwfDPEoM4URrv/xwf94BcCAzFZH4GiTo0v",
                "f2/wE4q74E6zIJEtWaHKaf5wv/H5QzzpXusqGemxURZJ",
                "/dir/index.html");
        assertThat(Digest.named(algorithm).response(inputs, "Circle of Life")).isEqualTo(response);
    }

    /** The value that the RFC prints is not SHA-512/256's; this is its erratum's. */
    @Test
    void rfc7616Section3_9_2AsCorrected() {
        Digest.Inputs inputs = get(
                "Jäsøn Doe",
                "api@example.org",
                "5TsQWLVdgBdmrQ0XsxbDODV+57QdFR34I9HAbC/RVvkK",
                "NTg6RKcb9boFIAS3KrFK9BGeh+iDa/sm6jUMp2wds69v",
                "/doe.json");
        assertThat(Digest.named("SHA-512-256").response(inputs, "Secret, or not?"))
                .isEqualTo("3798d4131c277846293534c3edc11bd8a5e4cdcbff78b05db9d95eeb1cec68a5");
    }

    @ParameterizedTest
    @CsvSource({
        ",, bf57e4e0d0bffc0fbaedce64d59add5e",
        ", auth, 89eb0059246c02b2f6ee02c7961d5ea3",
        "MD5-sess, auth, e4e4ea61d186d07a92c9e1f6919902e9",
        "MD5, auth-int, bdbeebb2da6adb6bca02599c2239e192",
        "MD5-sess, auth-int, 91984da2d8663716e91554859c22ca70"
    })
    void draftSmithSippingAuthExamples(String algorithm, String qop, String response) {
        Digest.Inputs inputs = new Digest.Inputs(
                "bob",
                "biloxi.com",
                NONCE,
                qop,
                "00000001",
                "0a4f113b",
                "INVITE",
                "sip:bob@biloxi.com",
                SDP.getBytes(UTF_8));
        assertThat(Digest.named(algorithm).response(inputs, "zanzibar")).isEqualTo(response);
    }

    private static Digest.Inputs get(String user, String realm, String nonce, String cnonce, String uri) {
        return new Digest.Inputs(user, realm, nonce, "auth", "00000001", cnonce, "GET", uri, new byte[0]);
    }
}
