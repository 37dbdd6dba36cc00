package rung.media.codec;

/** The two laws of ITU-T G.711, at 8,000 one-byte samples a second. They keep no state. */
public enum G711 implements Encoder, Decoder {
    MU_LAW,
    A_LAW;

    private static final int MU_BIAS = 0x84;
    private static final short[][] LEVELS = new short[2][256];

    static {
        for (G711 law : values()) {
            for (int code = 0; code < 256; code++) {
                law.levels()[code] = law.decode((byte) code);
            }
        }
    }

    private short[] levels() {
        return LEVELS[this == MU_LAW ? 0 : 1];
    }

    @Override
    public int encode(Pcm sound, byte[] payload, int from) {
        short[] samples = sound.samples();
        for (int i = 0; i < sound.count(); i++) {
            payload[from + i] = encode(samples[i]);
        }
        return sound.count();
    }

    @Override
    public boolean decode(byte[] payload, int from, int length, Pcm sound) {
        short[] samples = sound.reset(Pcm.NARROWBAND, length);
        short[] levels = levels();
        for (int i = 0; i < length; i++) {
            samples[i] = levels[payload[from + i] & 0xFF];
        }
        return true;
    }

    public byte encode(short sample) {
        int sign = sample < 0 ? 0x80 : 0;
        int magnitude = sample < 0 ? ~sample : sample;
        if (this == MU_LAW) {
            magnitude = Math.min(magnitude + MU_BIAS, Short.MAX_VALUE);
            int segment = segment(magnitude);
            return (byte) ~(sign | (segment << 4) | ((magnitude >> (segment + 3)) & 15));
        }
        int segment = segment(magnitude);
        return (byte) ((sign | (segment << 4) | ((magnitude >> (Math.max(segment, 1) + 3)) & 15)) ^ 0xD5);
    }

    public short decode(byte code) {
        int bits = (code ^ (this == MU_LAW ? 0xFF : 0xD5)) & 0xFF;
        int segment = (bits >> 4) & 7;
        int step = bits & 15;
        int magnitude;
        if (this == MU_LAW) {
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
