package rung.media.timeline;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import rung.base.Labels;
import rung.media.timeline.Span.State;
import rung.media.timeline.Track.Before;
import rung.media.timeline.Track.Content;

class TrackTest {
    private final Track track = new Track();
    private long now = 1_000_000;

    private void answer() {
        track.session(now, true, "peer");
        track.answered(now);
    }

    private void play(long ms, Content content) {
        for (long end = now + ms; now < end; now += 20) {
            track.packet(now, content, 0, Before.UNKNOWN, 0);
        }
    }

    private void resumeAfter(long ms, Before before) {
        now += ms;
        track.packet(now, Content.SOUND, before == Before.HOLE ? ms / 20 : 0, before, 0);
        now += 20;
    }

    /** Each span as its state and its length in seconds. */
    private List<String> spans() {
        return track.spans(now).stream()
                .map(span ->
                        (span.early() ? "early " : "") + Labels.of(span.state()) + " " + Math.round(span.ms() / 1e3))
                .toList();
    }

    @Test
    void tellsEarlyMediaHoldsAndGapsApart() {
        track.session(now, true, "peer");
        play(1000, Content.SOUND);
        track.answered(now);
        play(2200, Content.SOUND);
        track.session(now, false, "peer");
        now += 5000;
        track.session(now, true, "peer");
        play(3000, Content.QUIET);
        resumeAfter(4000, Before.HOLE);
        play(1000, Content.SOUND);

        assertThat(spans())
                .containsExactly("early flowing 1", "flowing 2", "on-hold 5", "silent 3", "missing 4", "flowing 1");
        assertThat(track.spans(now)).extracting(Span::lost).containsExactly(0L, 0L, 0L, 0L, 200L, 0L);
    }

    @Test
    void ringbackThatIsOnItsWayAtTheAnswerIsEarlyMedia() {
        track.session(now, true, "peer");
        play(1000, Content.SOUND);
        track.answered(now);
        play(100, Content.SOUND);
        now += 2000;

        assertThat(spans()).containsExactly("early flowing 1", "missing 2");
    }

    @Test
    void aGapIsSilenceOnceTheSenderShowsThatItLeftItOut() {
        answer();
        play(1000, Content.SOUND);
        now += 4000;
        assertThat(spans()).containsExactly("flowing 1", "missing 4");

        resumeAfter(0, Before.PAUSE);
        play(1000, Content.SOUND);
        now += 7000;
        assertThat(spans()).containsExactly("flowing 1", "silent 4", "flowing 1", "silent 7");

        now += 2000;
        assertThat(spans()).endsWith("missing 9");
    }

    @Test
    void comfortNoiseExcusesItsOwnGapAndNoOther() {
        answer();
        play(20, Content.COMFORT_NOISE);
        resumeAfter(60_000, Before.PAUSE);
        play(1000, Content.SOUND);
        now += 1000;

        assertThat(spans()).containsExactly("silent 60", "flowing 1", "missing 1");
    }

    /** Asterisk sends nothing between the prompts of a menu. */
    @Test
    void aSenderWhoseReportSaysThatItIsIdleHasFifteenSeconds() {
        answer();
        play(1000, Content.SOUND);
        now += 3000;
        track.senderIdle(now);
        now += 11_000;
        assertThat(spans()).containsExactly("flowing 1", "silent 14");

        now += 2000;
        assertThat(spans()).containsExactly("flowing 1", "missing 16");
    }

    @Test
    void aReceiverWhoseCountStandsStillGetsNothing() {
        Delivery delivery = new Delivery(track);
        answer();
        delivery.beginPeriod(now, 0, true);
        play(5000, Content.SOUND);
        delivery.block(now, 250, 7, 0, 1250, 0);
        play(5000, Content.SOUND);
        delivery.block(now, 500, 7, 0, 1250, 250);
        play(1000, Content.SOUND);

        assertThat(spans()).containsExactly("flowing 5", "missing 6");
    }

    @Test
    void onlyWhatGoesMissingInsideAPeriodIsLoss() {
        Delivery delivery = new Delivery(track);
        answer();
        delivery.beginPeriod(now, 0, true);
        delivery.block(now, 100, 7, 2, 1100, 0);
        delivery.beginPeriod(now, 100, true);
        delivery.beginPeriod(now, 400, true);
        delivery.block(now, 400, 7, 2, 1100, 300);
        delivery.block(now, 500, 7, 305, 1500, 0);
        delivery.block(now, 600, 7, 315, 1600, 0);

        assertThat(delivery.lost()).isEqualTo(2 + 3 + 10);
    }

    @Property(seed = "11", tries = 30)
    void aCallOfAnyLengthKeepsItsTimeItsPacketsAndItsWorstGapWithinTheLimit(@ForAll Random random) {
        TrackTest call = new TrackTest();
        long start = call.now;
        call.answer();
        int worst = random.nextInt(300);
        long packets = 0;
        for (int turn = 0; turn < 300; turn++) {
            long ms = 20L * (10 + random.nextInt(150));
            call.play(ms, random.nextBoolean() ? Content.SOUND : Content.QUIET);
            call.resumeAfter(turn == worst ? 9000 : random.nextInt(2500), Before.HOLE);
            packets += ms / 20 + 1;
            if (random.nextInt(10) == 0) {
                call.track.session(call.now, false, "peer");
                call.now += 1000;
                call.track.session(call.now, true, "peer");
                call.play(20, Content.SOUND);
                packets++;
            }
        }

        List<Span> spans = call.track.spans(call.now);
        assertThat(spans).hasSizeLessThanOrEqualTo(Spans.MOST);
        assertThat(call.track.condensed()).isTrue();
        assertThat(spans.stream().mapToLong(Span::ms).sum()).isEqualTo(call.now - start);
        assertThat(spans.stream().mapToLong(Span::packets).sum()).isEqualTo(packets);
        assertThat(spans)
                .filteredOn(span -> span.state() == State.MISSING && span.ms() > 2600)
                .extracting(Span::ms)
                .containsExactly(9000L);
    }
}
