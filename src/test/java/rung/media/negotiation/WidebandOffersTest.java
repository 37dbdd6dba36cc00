package rung.media.negotiation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static rung.media.Sdps.lines;
import static rung.media.Sdps.sdp;
import static rung.media.codec.Codec.G722;
import static rung.media.codec.Codec.OPUS;
import static rung.media.codec.Codec.PCMU;
import static rung.testing.Loopback.V4;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rung.media.codec.Codec;
import rung.media.sdp.SdpException;
import rung.media.srtp.SrtpMode;

class WidebandOffersTest {
    private static final String OPUS_96 = "a=rtpmap:96 opus/48000/2";

    /** The formats as these products list them; the browsers' as a gateway passes them on, without DTLS. */
    private static final Map<String, String> OFFERS = Map.of(
            "Chrome",
            audio(
                            "111 63 9 0 8 13 110 126",
                            "111 opus/48000/2",
                            "63 red/48000/2",
                            "9 G722/8000",
                            "0 PCMU/8000",
                            "8 PCMA/8000",
                            "13 CN/8000",
                            "110 telephone-event/48000",
                            "126 telephone-event/8000")
                    + "a=fmtp:111 minptime=10;useinbandfec=1\r\n",
            "Firefox",
            audio(
                            "109 9 0 8 101",
                            "109 opus/48000/2",
                            "9 G722/8000/1",
                            "0 PCMU/8000",
                            "8 PCMA/8000",
                            "101 telephone-event/8000/1")
                    + "a=fmtp:109 maxplaybackrate=48000;stereo=1;useinbandfec=1\r\n",
            "FreeSWITCH",
            audio(
                            "102 0 8 105 101",
                            "102 opus/48000/2",
                            "0 PCMU/8000",
                            "8 PCMA/8000",
                            "105 telephone-event/48000",
                            "101 telephone-event/8000")
                    + "a=fmtp:102 useinbandfec=1; maxaveragebitrate=30000; maxplaybackrate=48000; ptime=20; minptime=10; maxptime=40\r\n",
            "Asterisk",
            audio("107 9 8 101", "107 opus/48000/2", "9 G722/8000", "8 PCMA/8000", "101 telephone-event/8000")
                    + "a=maxptime:150\r\n",
            "newer Asterisk",
            audio("0 8 9 107 101 102", "107 opus/48000/2", "101 telephone-event/8000", "102 telephone-event/48000"),
            "Linphone",
            audio(
                    "96 97 98 0 8 18 101 99 100",
                    "96 opus/48000/2",
                    "97 speex/16000",
                    "98 speex/8000",
                    "101 telephone-event/48000",
                    "99 telephone-event/16000",
                    "100 telephone-event/8000"),
            "Polycom",
            audio("9 102 0 8 18 127", "9 G722/8000", "102 G7221/16000", "18 G729/8000", "127 telephone-event/8000"),
            "only G.722",
            audio("9 101", "101 telephone-event/8000"),
            "G.722 at its sample rate",
            audio("9", "9 G722/16000"),
            "only Opus",
            audio("101 111", "101 OPUS/48000", "111 telephone-event/48000"));

    private static String audio(String types, String... rtpmaps) {
        return sdp("m=audio 4000 RTP/AVP " + types)
                + String.join(
                        "",
                        Arrays.stream(rtpmaps)
                                .map(map -> "a=rtpmap:" + map + "\r\n")
                                .toList());
    }

    private static OfferAnswer phone(Codec... codecs) {
        return new OfferAnswer(List.of(codecs), SrtpMode.OFF, 5000);
    }

    private static String types(String sdp) {
        return lines(sdp, "m=audio 5000").get(0).replace("m=audio 5000 RTP/AVP ", "");
    }

    @Test
    void theDefaultOfferIsAsReleased() {
        assertThat(phone().offer(V4, false).replaceFirst("o=rung \\d+ \\d+", "o=rung N N"))
                .isEqualTo("""
                        v=0
                        o=rung N N IN IP4 127.0.0.1
                        s=Rung
                        c=IN IP4 127.0.0.1
                        t=0 0
                        m=audio 5000 RTP/AVP 0 8 101
                        a=rtpmap:0 PCMU/8000
                        a=rtpmap:8 PCMA/8000
                        a=rtpmap:101 telephone-event/8000
                        a=fmtp:101 0-15
                        a=ptime:20
                        a=sendrecv
                        """.replace("\n", "\r\n"));
    }

    @Test
    void anOfferHasEventsAtEachClock() {
        assertThat(lines(phone(OPUS, G722).offer(V4, false), "a=rtpmap"))
                .containsExactly(
                        "a=rtpmap:111 opus/48000/2",
                        "a=rtpmap:9 G722/8000",
                        "a=rtpmap:110 telephone-event/48000",
                        "a=rtpmap:101 telephone-event/8000");
        assertThat(types(phone(G722).offer(V4, false))).isEqualTo("9 101");
    }

    @ParameterizedTest(name = "{0} calls a phone with {1}")
    @CsvSource({
        "Chrome, '', 0 8 126, 8000",
        "Chrome, OPUS, 111 110, 48000",
        "Chrome, G722 OPUS, 9 111 110 126, 8000",
        "Chrome, PCMU PCMA G722 OPUS, 111 9 0 8 110 126, 48000",
        "Firefox, OPUS PCMU, 109 0 101, 8000",
        "Firefox, G722, 9 101, 8000",
        "FreeSWITCH, '', 0 8 101, 8000",
        "FreeSWITCH, OPUS G722, 102 105, 48000",
        "Asterisk, '', 8 101, 8000",
        "Asterisk, OPUS, 107 101, 8000",
        "newer Asterisk, OPUS PCMU, 107 0 101 102, 48000",
        "Linphone, '', 0 8 100, 8000",
        "Linphone, OPUS, 96 101, 48000",
        "Polycom, '', 0 8 127, 8000",
        "Polycom, OPUS G722 PCMA, 9 8 127, 8000",
        "only G.722, '', 9 101, 8000",
        "G.722 at its sample rate, '', 9, 0",
        "only Opus, '', 101 111, 48000"
    })
    void answersRealOffersWithTheirOwnNumbers(String peer, String codecs, String answered, int eventClock)
            throws SdpException {
        Codec[] chosen = Arrays.stream(codecs.split(" "))
                .filter(name -> !name.isEmpty())
                .map(Codec::valueOf)
                .toArray(Codec[]::new);
        OfferAnswer phone = phone(chosen);
        OfferAnswer.Answer answer = phone.answer(OFFERS.get(peer), V4, false);

        assertThat(types(answer.sdp())).isEqualTo(answered);
        assertThat(answered + " ").startsWith(answer.agreement().payload().type() + " ");
        PayloadTypes.Events events = answer.agreement().events();
        assertThat(events == null ? 0 : events.clockRate()).isEqualTo(eventClock);
        assertThat(types(phone.offer(V4, true))).as("a hold").isEqualTo(answered);
    }

    @Test
    void statedCodecsAreAllThatAPhoneTakes() {
        assertThatThrownBy(() -> phone(PCMU, Codec.PCMA).answer(OFFERS.get("only G.722"), V4, false))
                .hasMessageContaining("this phone has PCMU, PCMA.");
        OfferAnswer usual = phone();
        usual.offer(V4, false);
        assertThatThrownBy(() -> usual.acceptAnswer(OFFERS.get("only G.722")))
                .hasMessageContaining("No codec in common");
    }

    @Test
    void aStreamWithG711IsStillTakenBeforeAnEarlierOneWithout() throws SdpException {
        String offer = sdp("m=audio 4000 RTP/AVP 96", OPUS_96, "a=ptime:20", "m=audio 4000 RTP/AVP 0", "a=ptime:30");

        assertThat(lines(phone().answer(offer, V4, false).sdp(), "m="))
                .containsExactly("m=audio 0 RTP/AVP 96", "m=audio 5000 RTP/AVP 0");
    }

    @Test
    void aCodecThatThePeerBroughtStaysForAsLongAsThePeerHasIt() throws SdpException {
        OfferAnswer phone = phone();
        String both = sdp("m=audio 4000 RTP/AVP 96 9 0", OPUS_96);
        phone.answer(sdp("m=audio 4000 RTP/AVP 96", OPUS_96), V4, false);

        assertThat(types(phone.fullOffer(V4, false))).isEqualTo("96 0 8 110 101");
        assertThat(phone.acceptAnswer(both).payload().codec()).isEqualTo(OPUS);
        assertThat(types(phone.answer(both, V4, false).sdp())).isEqualTo("96 0");
        assertThat(types(
                        phone.answer(sdp("m=audio 4000 RTP/AVP 9 0"), V4, false).sdp()))
                .isEqualTo("0");
    }

    @Test
    void anAnswerMayHaveOtherNumbersEvenOursForSomethingElse() throws SdpException {
        OfferAnswer phone = phone(OPUS, PCMU);
        phone.offer(V4, false);
        Agreement agreement = phone.acceptAnswer(audio("101 111", "101 opus/48000/2", "111 telephone-event/48000"));

        assertThat(agreement.payload().type()).isEqualTo(101);
        assertThat(agreement.events()).isEqualTo(new PayloadTypes.Events(111, 48_000));
        assertThat(agreement.codec(111)).isEqualTo(OPUS);
        assertThat(agreement.isEvent(111)).isFalse();
        assertThat(agreement.codec(101)).isNull();
        assertThat(agreement.isEvent(110)).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"a=ptime:3, 10", "a=ptime:30, 20", "a=ptime:40, 40", "a=ptime:120, 60", "a=maxptime:15, 10"})
    void opusTakesTheLongestFrameThatFits(String line, int ms) throws SdpException {
        assertThat(phone().answer(sdp("m=audio 4000 RTP/AVP 96", OPUS_96, line), V4, false)
                        .agreement()
                        .ptime())
                .isEqualTo(ms);
    }
}
