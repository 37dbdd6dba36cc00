package rung.media.stream;

import rung.media.codec.Pcm;
import rung.media.codec.Resampler;

/** What has arrived and is yet to be sent back: at most half a second. */
final class EchoLine {
    /** What it gathers before it starts, so that uneven arrival leaves no holes in it. */
    private static final int CUSHION_MS = 40;

    private final Resampler resampler = Resampler.live();
    private final int rate;
    private final short[] ring;
    private long in;
    private long out;
    private int waitedMs;

    EchoLine(int rate) {
        this.rate = rate;
        ring = new short[rate / 2];
    }

    int rate() {
        return rate;
    }

    void add(Pcm arrived) {
        Pcm sound = resampler.convert(arrived, rate);
        for (int i = 0; i < sound.count(); i++) {
            ring[(int) (in++ % ring.length)] = sound.samples()[i];
        }
        out = Math.max(out, in - ring.length);
    }

    Pcm take(Pcm sound, int ms) {
        short[] samples = sound.silence(rate, ms);
        int ready = (int) Math.min(sound.count(), in - out);
        if (ready > 0 && waitedMs < CUSHION_MS) {
            waitedMs += ms;
            return sound;
        }
        for (int i = 0; i < ready; i++) {
            samples[i] = ring[(int) (out++ % ring.length)];
        }
        waitedMs = ready < sound.count() ? 0 : waitedMs;
        return sound;
    }
}
