package rung.media.codec;

/** The two laws of ITU-T G.711, at 8,000 one-byte samples a second. */
public enum Codec {
    PCMU(0),
    PCMA(8);

    public static final int RATE = 8000;
    public static final int SAMPLES_PER_MS = RATE / 1000;
    public static final long NANOS_PER_SAMPLE = 1_000_000_000L / RATE;

    private static final int MU_BIAS = 0x84;

    /** The static payload type (RFC 3551 §6). */
    public final int payloadType;

    Codec(int payloadType) {
        this.payloadType = payloadType;
    }

    public void encode(short[] samples, int count, byte[] codes, int from) {
        for (int i = 0; i < count; i++) {
            codes[from + i] = encode(samples[i]);
        }
    }

    public void decode(byte[] codes, int from, int count, short[] samples) {
        for (int i = 0; i < count; i++) {
            samples[i] = decode(codes[from + i]);
        }
    }

    public byte encode(short sample) {
        int sign = sample < 0 ? 0x80 : 0;
        int magnitude = sample < 0 ? ~sample : sample;
        if (this == PCMU) {
            magnitude = Math.min(magnitude + MU_BIAS, Short.MAX_VALUE);
            int segment = segment(magnitude);
            return (byte) ~(sign | (segment << 4) | ((magnitude >> (segment + 3)) & 15));
        }
        int segment = segment(magnitude);
        return (byte) ((sign | (segment << 4) | ((magnitude >> (Math.max(segment, 1) + 3)) & 15)) ^ 0xD5);
    }

    public short decode(byte code) {
        int bits = (code ^ (this == PCMU ? 0xFF : 0xD5)) & 0xFF;
        int segment = (bits >> 4) & 7;
        int step = bits & 15;
        int magnitude;
        if (this == PCMU) {
            magnitude = (((step << 3) + MU_BIAS) << segment) - MU_BIAS;
        } else {
            magnitude = segment == 0 ? (step << 4) + 8 : ((step << 4) + 0x108) << (segment - 1);
        }
        return (short) (bits >= 0x80 ? -magnitude : magnitude);
    }

    private static int segment(int magnitude) {
        return 24 - Integer.numberOfLeadingZeros(magnitude | 0xFF);
    }
}
