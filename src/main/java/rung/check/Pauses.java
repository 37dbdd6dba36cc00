package rung.check;

import rung.media.live.AudioListener;

/** Notices that sound has paused, as the check's own tone does not when it is echoed, and every tone of a network does. */
final class Pauses implements AudioListener {
    /** Of 20 ms each. No cadence has a pause of under 160 ms (ITU-T E.180 supplement 2). */
    private static final int FRAMES = 7;

    /** 12 dB, so that a pause is seen on a noisy line too. */
    private static final int WEAKER = 16;

    private double strongest;
    private int quiet;
    private volatile boolean any;

    boolean any() {
        return any;
    }

    @Override
    public void sound(short[] samples, int rate) {
        double power = 0;
        for (short sample : samples) {
            power += (double) sample * sample / samples.length;
        }
        strongest = Math.max(strongest, power);
        quiet = power * WEAKER < strongest ? quiet + 1 : 0;
        if (quiet == FRAMES) {
            any = true;
        }
    }
}
