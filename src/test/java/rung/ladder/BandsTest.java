package rung.ladder;

import static org.assertj.core.api.Assertions.assertThat;
import static rung.ladder.Recorded.sdp;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rung.media.timeline.DtmfMode;
import rung.media.timeline.Span;
import rung.media.timeline.Span.State;
import rung.media.timeline.Timeline;
import rung.wire.FlowId;

class BandsTest {
    private static final String NEAR = "192.0.2.1:4000";
    private static final Instant START = Instant.ofEpochMilli(Recorded.START_MICROS / 1000);

    private final Recorded trace = new Recorded();
    private final List<Span> received = new ArrayList<>();
    private final List<Timeline.Digit> digits = new ArrayList<>();
    private long at = 20;

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a PBX                              | 192.0.2.9:5060  | 192.0.2.9:6000  | 192.0.2.9:5060
            a PBX that gives its name          | pbx.example.com | 192.0.2.9:6000  | 192.0.2.9:5060
            a proxy with a relay beside it     | 192.0.2.30:5060 | 192.0.2.9:6000  | 192.0.2.9:5060
            a phone behind a proxy             | 192.0.2.30:5060 | 192.0.2.30:6000 | 192.0.2.30:6000
            a phone on the machine of a proxy  | 192.0.2.9:5090  | 192.0.2.9:6000  | 192.0.2.9:6000
            a PBX with a media server          | 192.0.2.9       | 192.0.2.40:6000 | 192.0.2.40:6000
            """)
    void aBandGoesWhereRtpWent(String setUp, String contact, String rtp, String lane) {
        answered(contact, rtp);
        span(State.FLOWING, 2000, rtp);

        Ladder ladder = ladder();

        assertThat(ladder.columns().get(ladder.rows().get(3).from()).name())
                .as(setUp)
                .isEqualTo(lane);
    }

    @Test
    void gapsHoldsAndDigitsStandAtTheirMomentsAndTheStartOfAudioNeedsNoRow() {
        String far = "192.0.2.9:6000";
        answered("192.0.2.9", far);
        span(State.MISSING, 300, far)
                .span(State.SILENT, 200, far)
                .span(State.FLOWING, 1500, far)
                .span(State.MISSING, 600, far);
        span(State.FLOWING, 1400, far).span(State.ON_HOLD, 2000, far).span(State.MISSING, 3000, far);
        List.of(1000, 1200, 3000)
                .forEach(ms -> digits.add(new Timeline.Digit(START.plusMillis(ms), '7', false, DtmfMode.RTP)));
        trace.pause(3980)
                .next()
                .out("alice", "INVITE", sdp(NEAR, "0", "a=inactive"))
                .in("alice", "200 OK")
                .out("alice", "ACK");

        Ladder ladder = ladder();

        assertThat(ladder.rows().stream()
                        .skip(3)
                        .map(row -> row.time() + " " + row.label()
                                + (row.band() == null ? "" : " " + row.band().health())))
                .containsExactly(
                        "0.310 PCMU 1.7 s, 0% lost GOOD",
                        "0.990 digits 77 GOOD",
                        "2.010 no audio 0.6 s POOR",
                        "2.610 PCMU then PCMA 1.4 s, 0% lost GOOD",
                        "2.990 digit 7 GOOD",
                        "4.010 re-INVITE hold",
                        "4.020 200 OK",
                        "4.030 ACK",
                        "4.030 on hold 2.0 s IDLE",
                        "6.010 no audio 3.0 s NONE");
        assertThat(TextLadder.render(ladder, false))
                .contains("<== digits 77 =", "<.. no audio 3.0 s .", "RTP " + far + " to " + NEAR);
        assertThat(MermaidLadder.render(ladder)).contains("L1-)L0: 0.990 digits 77", "L1--xL0: 6.010 no audio");
        assertThat(SvgLadder.render(ladder, false).split("class=\"band\"")).hasSize(8);
    }

    private void answered(String contact, String rtp) {
        trace.out("alice", "INVITE", sdp(NEAR, "0"))
                .farTag("b")
                .in("alice", "200 OK", "Contact: <sip:bob@" + contact + ">", sdp(rtp, "0"))
                .out("alice", "ACK");
    }

    private BandsTest span(State state, long ms, String peer) {
        received.add(new Span(
                state, START.plusMillis(at), ms, false, peer, state.carries() ? ms / 20 : 0, 0, 0, false, null));
        at += ms;
        return this;
    }

    private Ladder ladder() {
        List<Timeline.CodecUse> codecs = List.of(
                new Timeline.CodecUse(START, "PCMU", false),
                new Timeline.CodecUse(START.plusMillis(3500), "PCMA", false));
        trace.audio.add(new AudioEnd(
                FlowId.of(trace.callId),
                "c1",
                "alice",
                NEAR,
                null,
                new Timeline(received, List.of(), false, digits, codecs, List.of(), List.of()),
                false));
        return trace.ladder();
    }
}
