package rung.lab;

import rung.media.codec.Pcm;
import rung.media.codec.Sine;
import rung.media.live.Voice;

/** North America's busy tone: 480 and 620 Hz, on and off for half a second each. */
final class BusyTone implements Voice {
    private static final int LEVEL = 3000;
    private static final Pcm CYCLE = new Pcm();

    static {
        CYCLE.silence(Pcm.NARROWBAND, 1000);
        Sine.add(CYCLE, 480, LEVEL, 0, 500);
        Sine.add(CYCLE, 620, LEVEL, 0, 500);
    }

    private int at;

    @Override
    public int rate() {
        return CYCLE.rate();
    }

    @Override
    public boolean read(short[] samples, int count, boolean sent) {
        for (int i = 0; i < count; i++) {
            samples[i] = CYCLE.samples()[at];
            at = (at + 1) % CYCLE.count();
        }
        return true;
    }
}
