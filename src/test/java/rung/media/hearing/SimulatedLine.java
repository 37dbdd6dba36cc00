package rung.media.hearing;

import static rung.media.hearing.Signals.PER_MS;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import rung.media.codec.Codec;
import rung.media.codec.Decoder;
import rung.media.codec.Encoder;
import rung.media.codec.Pcm;
import rung.media.codec.Resampler;
import rung.media.rtp.RtpPacket;
import rung.media.timeline.SoundKind;
import rung.media.timeline.Timeline;

/**
 * Carries sound to a {@link Hearing} in RTP packets, in no time. Times count from the start of the sound.
 *
 * @param noiseDbfs 0 for none
 * @param suppressing whether the sender leaves out its silent packets
 */
record SimulatedLine(Codec codec, int ptime, int noiseDbfs, int lossPercent, boolean suppressing) {
    static final SimulatedLine CLEAN = new SimulatedLine(Codec.PCMU, 20, 0, 0, false);

    static final List<SimulatedLine> ALL = List.of(
            CLEAN,
            new SimulatedLine(Codec.PCMA, 10, -45, 0, false),
            new SimulatedLine(Codec.PCMA, 30, 0, 0, true),
            new SimulatedLine(Codec.PCMU, 60, 0, 0, false),
            new SimulatedLine(Codec.PCMU, 20, -55, 3, false),
            new SimulatedLine(Codec.G722, 20, 0, 0, false),
            new SimulatedLine(Codec.OPUS, 20, 0, 0, false));

    static final class Heard implements Hearing.Listener {
        final Hearing hearing = new Hearing(this);
        final StringBuilder digits = new StringBuilder();
        final List<Timeline.Sound> sounds = new ArrayList<>();
        final List<Long> onsets = new ArrayList<>();
        final List<Long> echoes = new ArrayList<>();
        private SoundKind kind;
        private long since;

        List<SoundKind> kinds() {
            return sounds.stream().map(Timeline.Sound::kind).toList();
        }

        @Override
        public void digit(char key, long ms) {
            digits.append(key);
        }

        @Override
        public void began(SoundKind next, long ms) {
            kind = next;
            since = ms;
        }

        @Override
        public void ended(long ms) {
            sounds.add(new Timeline.Sound(kind, Instant.ofEpochMilli(since), ms - since, false));
        }

        @Override
        public void onset(long ms, boolean likeOurTone) {
            onsets.add(ms);
        }

        @Override
        public void echo(long ms) {
            echoes.add(ms);
            hearing.seek(null);
        }
    }

    Heard carry(short[] sound) {
        return carry(sound, new Heard(), 1);
    }

    Heard carry(short[] sound, Heard heard, long seed) {
        Random random = new Random(seed);
        short[] line =
                noiseDbfs == 0 ? sound : Signals.mix(sound, Signals.noise(sound.length / PER_MS, noiseDbfs, random));
        Encoder encoder = codec.encoder(null);
        Decoder decoder = codec.decoder(false);
        Resampler widening = Resampler.live();
        Pcm sent = new Pcm();
        Pcm received = new Pcm();
        ByteBuffer header = ByteBuffer.allocate(RtpPacket.HEADER);
        byte[] payload = new byte[2000];
        int sequence = 65_500;
        boolean paused = true;
        heard.hearing.expect(0);
        for (int ms = 0; (ms + ptime) * PER_MS <= line.length; ms += ptime) {
            System.arraycopy(line, ms * PER_MS, sent.silence(Pcm.NARROWBAND, ptime), 0, ptime * PER_MS);
            heard.hearing.tick(ms);
            boolean marker = paused;
            paused = suppressing && !sent.loud();
            if (!paused) {
                int length = encoder.encode(widening.convert(sent, codec.sampleRate), payload, 0);
                RtpPacket.begin(header, marker, codec.payloadType, sequence++, codec.clockRate / 1000 * ms, 7);
                if (random.nextInt(100) >= lossPercent && decoder.decode(payload, 0, length, received)) {
                    heard.hearing.heard(header, codec.clockRate, received, ms);
                }
            }
        }
        heard.hearing.finish();
        return heard;
    }
}
