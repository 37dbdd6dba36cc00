package rung.media.hearing;

/** What one burst of a tone is made of (ITU-T E.180 and its supplement 2, T.30, V.25). */
enum Pitch {
    /** 440+480 Hz, or the 425+480 Hz of the Philippines. */
    AMERICAN_RING,
    /** 400+450 Hz. */
    BRITISH_RING,
    /** 480+620 Hz. */
    AMERICAN_BUSY,
    /** From 400 to 425 Hz, plain or modulated. */
    HZ_425,
    /** France, and also Rung's own test signal. */
    HZ_440,
    HZ_450,
    SIT_LOW,
    SIT_MIDDLE,
    SIT_HIGH,
    CNG,
    CED,
    V21,
    OTHER;

    /** Above the low band, from the mean frequency and the share of the power that is in one peak. */
    static Pitch ofHigh(float hertz, float purity) {
        if (purity < 0.85f && hertz > 1660 && hertz < 1800) {
            return V21;
        }
        if (purity < 0.8f) {
            return OTHER;
        }
        if (Math.abs(hertz - 950) < 55) {
            return SIT_LOW;
        }
        if (Math.abs(hertz - 1400) < 55) {
            return SIT_MIDDLE;
        }
        if (Math.abs(hertz - 1800) < 55) {
            return SIT_HIGH;
        }
        if (Math.abs(hertz - 1100) < 42) {
            return CNG;
        }
        return Math.abs(hertz - 2100) < 25 ? CED : OTHER;
    }
}
