package rung.media.negotiation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static rung.media.Sdps.CRYPTO;
import static rung.media.Sdps.EVENTS;
import static rung.media.Sdps.KEY;
import static rung.media.Sdps.lines;
import static rung.media.Sdps.sdp;
import static rung.media.Sdps.version;
import static rung.testing.Loopback.V4;
import static rung.testing.Loopback.V6;

import gov.nist.javax.sdp.parser.SDPAnnounceParser;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rung.media.MediaOptions;
import rung.media.codec.Codec;
import rung.media.sdp.SdpException;
import rung.media.srtp.SrtpMode;
import rung.media.stream.AudioMode;

class OfferAnswerTest {
    private static final String PCMU = "m=audio 4000 RTP/AVP 0";

    private final OfferAnswer plain = phone(SrtpMode.OFF);

    private static OfferAnswer phone(SrtpMode srtp, Codec... codecs) {
        return new OfferAnswer(
                new MediaOptions(AudioMode.TONE, List.of(codecs), srtp, null, null).codecs(), srtp, 5000);
    }

    private OfferAnswer.Answer answer(String... lines) throws SdpException {
        return plain.answer(sdp(lines), V4, false);
    }

    @Test
    void anotherParserReadsOurOffer() throws Exception {
        String offer = phone(SrtpMode.REQUIRED, Codec.PCMA, Codec.PCMU).offer(V4, false);

        var read = new SDPAnnounceParser(offer).parse();
        assertThat(read.getConnection().getAddress()).isEqualTo("127.0.0.1");
        assertThat(read.getMediaDescriptions(false).get(0).toString())
                .startsWith("m=audio 5000 RTP/SAVP 8 0 101")
                .contains("a=fmtp:101 0-15", "a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:", "a=sendrecv");
    }

    @Test
    void theOfferersOrderWinsUnlessThePhoneChangedItsOwn() throws Exception {
        assertThat(answer("m=audio 4000 RTP/AVP 18 8 0").sdp()).contains("m=audio 5000 RTP/AVP 8 0\r\n");

        var answer = phone(SrtpMode.OFF, Codec.PCMA, Codec.PCMU).answer(sdp("m=audio 4000 RTP/AVP 0 8"), V4, false);
        assertThat(answer.sdp()).contains("m=audio 5000 RTP/AVP 8 0\r\n");
        assertThat(answer.agreement().payload().codec()).isEqualTo(Codec.PCMA);
    }

    @Test
    void answersWithTheOffersDynamicTypesAtTheRightRate() throws Exception {
        var answer = answer(
                "m=audio 4000 RTP/AVP 111 110 97 126",
                "a=rtpmap:111 opus/48000/2",
                "a=rtpmap:110 telephone-event/48000",
                "a=rtpmap:97 pcma/8000/1",
                "a=rtpmap:126 Telephone-Event/8000");

        assertThat(answer.sdp())
                .contains("RTP/AVP 97 126\r\n", "a=rtpmap:97 PCMA/8000", "a=rtpmap:126 telephone-event/8000");
    }

    @Test
    void sendsEventsWithTheAnswersTypeAndTakesEither() throws Exception {
        plain.offer(V4, false);
        Agreement agreed = plain.acceptAnswer(sdp("m=audio 4000 RTP/AVP 0 96", "a=rtpmap:96 telephone-event/8000"));

        assertThat(agreed.events().type()).isEqualTo(96);
        assertThat(List.of(96, 101)).allMatch(agreed::isEvent);
    }

    @ParameterizedTest
    @CsvSource({
        "a=sendrecv, false, sendrecv, false",
        "a=sendonly, false, recvonly, true",
        "a=recvonly, false, sendonly, false",
        "a=inactive, false, inactive, true",
        "a=sendrecv, true, sendonly, false",
        "a=sendonly, true, inactive, true",
        "c=IN IP4 0.0.0.0, false, recvonly, true",
        "c=IN IP6 ::, false, recvonly, true"
    })
    void answersEachDirection(String line, boolean hold, String direction, boolean remoteHold) throws Exception {
        var answer = plain.answer(sdp(PCMU, line), V4, hold);

        assertThat(answer.sdp()).contains("a=" + direction);
        assertThat(plain.remoteHold()).isEqualTo(remoteHold);
        assertThat(answer.agreement().send()).isEqualTo(!remoteHold);
    }

    @Test
    void aStreamsDirectionOverridesTheSessions() throws Exception {
        assertThat(answer("a=sendonly", PCMU).sdp()).contains("a=recvonly");
        assertThat(answer("a=sendonly", PCMU, "a=sendrecv").sdp()).contains("a=sendrecv");
    }

    @Test
    void anInactiveAnswerToOurHoldIsNoHoldOfThePeers() throws Exception {
        assertThat(plain.offer(V4, true)).contains("a=sendonly");
        plain.acceptAnswer(sdp(PCMU, "a=inactive"));
        assertThat(plain.remoteHold()).isFalse();

        plain.offer(V4, false);
        plain.acceptAnswer(sdp(PCMU, "a=sendonly"));
        assertThat(plain.remoteHold()).isTrue();
    }

    @Test
    void raisesTheVersionExactlyWhenOurSdpChanges() throws Exception {
        String first = answer(PCMU).sdp();
        assertThat(answer("m=audio 4002 RTP/AVP 0").sdp()).isEqualTo(first);
        assertThat(plain.offer(V4, false)).isEqualTo(first);

        String held = plain.offer(V4, true);
        assertThat(version(held)).isEqualTo(version(first) + 1);
        plain.offerRefused();
        assertThat(plain.offer(V4, true)).isEqualTo(held);

        String moved = plain.offer(V6, true);
        assertThat(moved).contains("c=IN IP6 ::1\r\n");
        assertThat(lines(moved, "o=")).containsExactly(lines(first, "o=").get(0).replace(" 1 IN", " 3 IN"));
    }

    @Test
    void declinesOtherStreamsAndKeepsThemInPlaceInLaterOffers() throws Exception {
        String answer = answer(
                        "m=video 4002 RTP/AVP 96 97",
                        "a=rtpmap:96 H264/90000",
                        "m=audio 4004 RTP/AVP 18",
                        PCMU,
                        "m=image 4006 udptl t38",
                        "m=application 9 TCP/BFCP *")
                .sdp();

        assertThat(lines(answer, "m="))
                .containsExactly(
                        "m=video 0 RTP/AVP 96",
                        "m=audio 0 RTP/AVP 18",
                        "m=audio 5000 RTP/AVP 0",
                        "m=image 0 udptl t38",
                        "m=application 0 TCP/BFCP *");
        assertThat(lines(plain.offer(V4, true), "m=")).isEqualTo(lines(answer, "m="));
        assertThat(plain.acceptAnswer(sdp(PCMU)).send())
                .as("an answer that leaves the declined streams out")
                .isTrue();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "m=audio 4000 RTP/AVP 18 3 | No codec in common: the offer has G729, GSM; this phone has PCMU, PCMA, G722, OPUS.",
                "m=image 4000 udptl t38 | no audio stream",
                "m=audio 0 RTP/AVP 0 | is disabled",
                "m=audio 4000 RTP/SAVP 0 | this phone's srtp is off",
                "m=audio 4000 UDP/TLS/RTP/SAVPF 0 | uses UDP/TLS/RTP/SAVPF",
                "m=audio 70000 RTP/AVP 0 | needs a media type, a port and a protocol",
                "m=audio 4000 RTP/AVP \"x\\é | the offer has ?x??;"
            })
    void aRefusalNamesItsCauseAndChangesNothing(String line, String cause) throws Exception {
        String before = answer(PCMU).sdp();

        assertThatThrownBy(() -> plain.check(sdp(line))).hasMessageContaining(cause);
        assertThatThrownBy(() -> answer(line)).hasMessageContaining(cause);
        assertThat(plain.offer(V4, false)).isEqualTo(before);
    }

    @Test
    void refusesAnAnswerThatCannotBeUsed() {
        OfferAnswer phone = phone(SrtpMode.OFF, Codec.PCMU);
        phone.offer(V4, false);

        assertThatThrownBy(() -> phone.acceptAnswer(sdp("m=audio 4000 RTP/AVP 8")))
                .hasMessageContaining("the answer has PCMA; this phone has PCMU");
        assertThatThrownBy(() -> phone.acceptAnswer(sdp("m=audio 0 RTP/AVP 0"))).hasMessageContaining("no audio");
        assertThatThrownBy(() -> phone.acceptAnswer(PCMU)).hasMessageContaining("no c= line");
        assertThatThrownBy(() -> phone.acceptAnswer("hello")).hasMessageContaining("not SDP");
    }

    @ParameterizedTest
    @CsvSource({"a=ptime:30, 30", "a=ptime: 40.0, 40", "a=maxptime:10, 10", "a=ptime:0, 20", "a=ptime:9999, 120"})
    void followsThePeersPtime(String line, int ptime) throws Exception {
        var answer = answer(PCMU, line);

        assertThat(answer.agreement().ptime()).isEqualTo(ptime);
        assertThat(answer.sdp()).contains("a=ptime:" + ptime + "\r\n");
    }

    @Test
    void readsSdpAsEquipmentWritesIt() throws Exception {
        String clean = sdp("m=audio 4000 RTP/AVP 8 101", EVENTS, "a=sendonly");
        String expected = plain.answer(clean, V4, false).sdp();

        for (String written : List.of(
                clean.replace("\r\n", "\n"),
                clean.replace("\r\n", " \r\n\r\n  "),
                "\uFEFF" + clean.strip() + "\0",
                clean.toUpperCase(Locale.ROOT),
                clean.replace(" ", " \t").replace("rtpmap:", "rtpmap: "),
                clean.replace("4000", "4000/1").replace("/8000", ""),
                clean.replace("s=-\r\n", "").replace("t=0 0", "b=AS:64\r\nx-vendor"),
                clean.replace("o=peer 1 1", "o=Cisco Gateway 99999999999999999999999 0"))) {
            var answer = plain.answer(written, V4, false);
            assertThat(answer.sdp()).as(written).isEqualToIgnoringCase(expected);
            assertThat(answer.agreement().peer().rtpAddress()).isEqualTo(new InetSocketAddress(V4, 4000));
        }
    }

    @Test
    void findsWhereRtpAndRtcpGo() throws Exception {
        assertThat(answer(PCMU).agreement().peer().rtcpAddress()).isEqualTo(new InetSocketAddress(V4, 4001));
        assertThat(answer(PCMU, "a=rtcp:4100 IN IP6 ::1").agreement().peer().rtcpAddress())
                .isEqualTo(new InetSocketAddress(V6, 4100));
        assertThat(answer(PCMU, "c=IN IP6 [::1]").agreement().peer().rtpAddress())
                .isEqualTo(new InetSocketAddress(V6, 4000));
    }

    @ParameterizedTest
    @ValueSource(strings = {"pbx.invalid", "224.0.1.75/127", "127.0.0.256", "x:y"})
    void sendsNothingToAnAddressThatIsNoUnicastLiteral(String host) throws Exception {
        assertThat(answer(PCMU, "c=IN IP4 " + host).agreement().peer().rtpAddress())
                .isNull();
    }

    @ParameterizedTest
    @CsvSource({
        "OFF, OFF, plain", "OFF, OPTIONAL, plain", "OFF, REQUIRED, refused",
        "OPTIONAL, OFF, plain", "OPTIONAL, OPTIONAL, srtp", "OPTIONAL, REQUIRED, srtp",
        "REQUIRED, OFF, refused", "REQUIRED, OPTIONAL, srtp", "REQUIRED, REQUIRED, srtp"
    })
    void agreesOnSrtp(SrtpMode callerMode, SrtpMode calleeMode, String outcome) throws Exception {
        OfferAnswer caller = phone(callerMode);
        OfferAnswer callee = phone(calleeMode);
        String offer = caller.offer(V4, false);
        if (outcome.equals("refused")) {
            assertThatThrownBy(() -> callee.check(offer)).hasMessageContaining("SRTP");
            return;
        }
        var answer = callee.answer(offer, V4, false);
        Agreement agreed = caller.acceptAnswer(answer.sdp());

        assertThat(agreed.ourKey() != null).isEqualTo(outcome.equals("srtp"));
        assertThat(agreed.ourKey()).isEqualTo(answer.agreement().theirKey());
        assertThat(agreed.theirKey()).isEqualTo(answer.agreement().ourKey());
        assertThat(callee.answer(caller.offer(V4, false), V4, false).sdp()).isEqualTo(answer.sdp());
    }

    @Test
    void picksTheCryptoLineThatItCanServeAndAnswersWithAKeyOfItsOwn() throws Exception {
        String offer = sdp(
                PCMU,
                "m=audio 4002 RTP/SAVP 0",
                "a=crypto:1 AEAD_AES_256_GCM inline:" + KEY + KEY,
                "a=crypto:2 AES_CM_128_HMAC_SHA1_80 inline:" + KEY + " UNENCRYPTED_SRTP",
                "a=crypto:3 AES_CM_128_HMAC_SHA1_32 inline:" + KEY,
                "a=crypto:4 AES_CM_128_HMAC_SHA1_80 inline:" + KEY + "|2^31|1:1");

        var answer = phone(SrtpMode.OPTIONAL).answer(offer, V4, false);

        assertThat(answer.sdp())
                .contains("m=audio 0 RTP/AVP 0", "m=audio 5000 RTP/SAVP 0", "a=crypto:4 AES_CM_128_HMAC_SHA1_80")
                .doesNotContain(KEY);
        assertThat(answer.agreement().theirKey().mkiLength()).isEqualTo(1);
    }

    @Test
    void requiredSrtpIsNeverTalkedDown() throws Exception {
        OfferAnswer phone = phone(SrtpMode.REQUIRED);
        phone.offer(V4, false);
        assertThatThrownBy(() -> phone.acceptAnswer(sdp(PCMU))).hasMessageContaining("SRTP is required");

        phone.acceptAnswer(sdp("m=audio 4000 RTP/SAVP 0", CRYPTO));
        assertThatThrownBy(() -> phone.check(sdp(PCMU))).hasMessageContaining("SRTP is required");
    }

    @Test
    void theUsersOwnOfferTakesAnyAnswerAndIsRepeatedInLaterOffers() throws Exception {
        String own = sdp("m=audio 6000 RTP/AVP 18", "a=sendrecv");
        plain.useOffer(own);

        assertThat(plain.acceptAnswer(sdp("m=audio 4000 RTP/AVP 18"))).isNull();
        assertThat(plain.offer(V4, false)).isEqualTo(own);
        assertThat(plain.offer(V4, true))
                .contains("o=peer 1 2 IN", "a=sendonly\r\nm=audio 6000 RTP/AVP 18")
                .doesNotContain("sendrecv");
        assertThat(answer(PCMU).sdp()).contains("o=peer 1 3 IN", "m=audio 5000 RTP/AVP 0");
    }
}
