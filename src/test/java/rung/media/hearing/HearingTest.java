package rung.media.hearing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static rung.media.hearing.Signals.cadence;
import static rung.media.hearing.Signals.digits;
import static rung.media.hearing.Signals.gain;
import static rung.media.hearing.Signals.join;
import static rung.media.hearing.Signals.mix;
import static rung.media.hearing.Signals.silence;
import static rung.media.hearing.Signals.tones;
import static rung.media.hearing.SimulatedLine.CLEAN;
import static rung.media.timeline.SoundKind.BUSY;
import static rung.media.timeline.SoundKind.FAX;
import static rung.media.timeline.SoundKind.RINGBACK;
import static rung.media.timeline.SoundKind.SIT;
import static rung.media.timeline.SoundKind.SPEECH;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import rung.media.codec.Codec;
import rung.media.codec.Pcm;
import rung.media.hearing.SimulatedLine.Heard;
import rung.media.timeline.SoundKind;
import rung.media.timeline.Timeline;

/** What is recognised in sound that has crossed a line, and what must not be. */
class HearingTest {
    private static final String KEYS = "1234567890*#ABCD5500";

    static List<SimulatedLine> lines() {
        return SimulatedLine.ALL;
    }

    @ParameterizedTest
    @MethodSource("lines")
    void eachLineCarriesDigitsTonesSpeechAndTheProbe(SimulatedLine line) {
        short[] words = Signals.speech("en-us", "Please hold the line.");
        Heard heard = line.carry(join(
                silence(300),
                digits("1590#", 100, 80, -25),
                silence(600),
                words,
                silence(700),
                cadence("480+620/500,0/500", -25, 2000)));

        assertThat(heard.digits).hasToString("1590#");
        assertThat(heard.kinds()).containsExactly(SPEECH, BUSY);
        assertThat(heard.onsets).hasSize(2);
        assertThat(heard.onsets.get(0)).isCloseTo(1800, within(40L));
        assertLies(heard.sounds.get(0), 1800, words.length / Signals.PER_MS);

        EchoProbe probe = new EchoProbe(new Random(1));
        Heard echo = new Heard();
        echo.hearing.seek(probe);
        line.carry(join(words, silence(333), gain(sweep(probe), -15), silence(200)), echo, 1);
        assertThat(echo.echoes).hasSize(1);
        assertThat(echo.echoes.get(0)).isCloseTo(words.length / Signals.PER_MS + 333, within(12L));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            North America  | RINGBACK   | 440+480/2000,0/4000
            North America  | BUSY       | 480+620/500,0/500
            North America  | CONGESTION | 480+620/250,0/250
            North America  | SIT        | 913.8/274,1370.6/274,1776.7/380,0/2000
            North America  | SIT        | 985.2/380,1428.5/380,1776.7/380,0/2000
            United Kingdom | RINGBACK   | 400+450/400,0/200,400+450/400,0/2000
            United Kingdom | BUSY       | 400/375,0/375
            United Kingdom | CONGESTION | 400/400,0/350,400/225,0/525
            Germany        | RINGBACK   | 425/1000,0/4000
            Germany        | BUSY       | 425/480,0/480
            Germany        | CONGESTION | 425/240,0/240
            Germany        | SIT        | 950/330,1400/330,1800/330,0/1000
            Belgium        | SIT        | 900/330,1400/330,1800/330,0/1000
            France         | RINGBACK   | 440/1500,0/3500
            France         | BUSY       | 440/500,0/500
            Japan          | RINGBACK   | 400*15/1000,0/2000
            Australia      | RINGBACK   | 413+438/400,0/200,413+438/400,0/2000
            India          | RINGBACK   | 400*25/400,0/200,400*25/400,0/2000
            India          | BUSY       | 400/750,0/750
            Brazil         | CONGESTION | 425/250,0/250,425/750,0/250
            Russia         | CONGESTION | 425/175,0/175
            China          | BUSY       | 450/350,0/350
            China          | CONGESTION | 450/700,0/700
            A fax calls    | FAX        | 1100/500,0/3000
            A fax answers  | FAX        | 2100/3000,0/4000
            """)
    void namesTheTonesOfEachPlan(String plan, SoundKind kind, String list) {
        short[] sound = join(silence(333), cadence(list, -30, 7000));
        for (SimulatedLine line : SimulatedLine.ALL) {
            if (line.codec().sampleRate == Pcm.NARROWBAND) {
                Heard heard = line.carry(sound);

                assertThat(heard.kinds()).as("%s on %s", plan, line).containsExactly(kind);
                assertThat(heard.digits).isEmpty();
                assertThat(heard.sounds.get(0).start().toEpochMilli()).isCloseTo(333, within(60L));
            }
        }
    }

    @Test
    void oneSoundFollowsAnother() {
        short[] words = Signals.speech("en-gb", "The number you have dialled is not in service.");
        Heard heard = CLEAN.carry(join(
                tones("440+480/2000,0/1000,950/330,1400/330,1800/330,0/100", -20),
                words,
                silence(1000),
                Signals.faxFlags(1000, -20)));

        assertThat(heard.kinds()).containsExactly(RINGBACK, SIT, SPEECH, FAX);
        assertLies(heard.sounds.get(0), 0, 2000);
        assertLies(heard.sounds.get(1), 3000, 990);
        assertLies(heard.sounds.get(2), 4090, words.length / Signals.PER_MS);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "440/1000",
                "425/1000",
                "1004/1000",
                "1100/1000",
                "350+440/1000",
                "100+200+300+400/1000",
                "440/40,0/140",
                "440/1000,0/500",
                "440/300,0/3000",
                "1400/500,0/2000",
                "697/100,0/100",
                "697+1209/15,0/100",
                "730+1209/100,0/100",
                "697+1260/100,0/100"
            })
    void steadyNotesBeepsAndNearDigitsAreNothing(String list) {
        for (SimulatedLine line : List.of(CLEAN, new SimulatedLine(Codec.PCMA, 20, -50, 10, false))) {
            Heard heard = line.carry(join(silence(100), cadence(list, -15, 8000)));

            assertThat(heard.sounds).isEmpty();
            assertThat(heard.digits).isEmpty();
        }
    }

    @ParameterizedTest
    @CsvSource({"100, 80, -10", "100, 80, -36", "50, 50, -20", "40, 40, -20", "1500, 60, -20"})
    void eachPressCountsOnce(int onMs, int offMs, int dbfs) {
        Heard heard = CLEAN.carry(join(silence(104), digits(KEYS.repeat(onMs > 100 ? 1 : 5), onMs, offMs, dbfs)));

        assertThat(heard.digits).hasToString(KEYS.repeat(onMs > 100 ? 1 : 5));
        assertThat(heard.sounds).isEmpty();
    }

    @Test
    void keepsToTheLimitsOfQ24() {
        short[] offPitch = tones("0/100,707+1191/100,0/100,927+1499/100,0/100", -20);
        short[] twisted = join(
                mix(tones("770/100,0/100", -20), tones("1336/100", -28)),
                mix(tones("852/100,0/100", -24), tones("1477/100", -20)));
        short[] broken = tones("770+1209/100,0/10,770+1209/100,0/100", -20);

        assertThat(CLEAN.carry(join(offPitch, twisted, broken)).digits).hasToString("1#594");
    }

    @ParameterizedTest
    @ValueSource(strings = {"en-us", "de+f3", "fr+f5", "it+m3"})
    void speechIsOnlySpeech(String voice) {
        short[] words = Signals.speech(voice, "Hello? You have reached our office. We open at 9, and close at 17:30.");
        for (int decibels : new int[] {0, -18}) {
            Heard heard = CLEAN.carry(join(silence(200), gain(words, decibels)));

            assertThat(heard.kinds()).containsOnly(SPEECH);
            assertThat(heard.sounds.stream().mapToLong(Timeline.Sound::ms).sum())
                    .isGreaterThan(words.length / Signals.PER_MS * 3 / 4);
            assertThat(heard.digits).isEmpty();
        }
    }

    @Test
    void musicIsNotSpeechAndItsSofterBarsAreNoPauses() {
        Random random = new Random(1);
        short[] music = silence(600);
        for (int note = 0; note < 24; note++) {
            int hertz = (int) (131 * Math.pow(2, random.nextInt(13) / 12.0));
            String chord = hertz + "+" + 2 * hertz + "+" + 3 * hertz + "+" + 5 * hertz;
            music = join(music, tones(chord + "/" + (200 + random.nextInt(600)), note / 3 % 2 == 0 ? -36 : -24));
        }

        Heard heard = CLEAN.carry(music);

        assertThat(heard.sounds).isEmpty();
        assertThat(heard.onsets).containsExactly(600L);
    }

    @ParameterizedTest
    @ValueSource(ints = {-60, -40, -20})
    void noiseIsNothing(int dbfs) {
        Heard heard = new SimulatedLine(Codec.PCMU, 20, dbfs, 5, false).carry(silence(20_000));

        assertThat(heard.sounds).isEmpty();
        assertThat(heard.digits).isEmpty();
        assertThat(heard.onsets).isEmpty();
    }

    @Test
    void theFirstPacketOfAStreamIsAnOnsetOnlyIfItWasLongDue() {
        SimulatedLine line = new SimulatedLine(Codec.PCMU, 20, 0, 0, true);

        assertThat(line.carry(tones("0/1000,600/500", -20)).onsets).containsExactly(1000L);
        assertThat(line.carry(tones("0/300,600/500", -20)).onsets).isEmpty();
    }

    @Test
    void anotherProbeIsNotTheEcho() {
        Heard heard = new Heard();
        heard.hearing.seek(new EchoProbe(new Random(1)));

        CLEAN.carry(join(sweep(new EchoProbe(new Random(5000))), tones("440/500,1000/500", -15)), heard, 1);

        assertThat(heard.echoes).isEmpty();
    }

    private static short[] sweep(EchoProbe probe) {
        return probe.sound(new Pcm(), Pcm.NARROWBAND, 0, EchoProbe.MS).samples();
    }

    private static void assertLies(Timeline.Sound sound, long start, long ms) {
        assertThat(sound.start().toEpochMilli()).isCloseTo(start, within(100L));
        assertThat(sound.ms()).isCloseTo(ms, within(200L));
    }
}
