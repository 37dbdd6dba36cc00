package rung.media.codec;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The codecs that Rung has. */
public enum Codec {
    PCMU(0, 8000, 8000, "PCMU/8000", 0),
    PCMA(8, 8000, 8000, "PCMA/8000", 0),
    /** Its RTP clock runs at half its sample rate, by an old mistake that is kept (RFC 3551 §4.5.2). */
    G722(9, 16_000, 8000, "G722/8000", 24 << 10),
    /** The rtpmap is the same whatever is sent (RFC 7587 §7). */
    OPUS(111, 48_000, 48_000, "opus/48000/2", 200 << 10);

    /** What a phone offers unless it is told otherwise. */
    public static final List<Codec> USUAL = List.of(PCMU, PCMA);

    public static final List<Codec> ALL = List.of(values());

    public static final List<String> NAMES = ALL.stream().map(Codec::name).toList();

    /** The static one (RFC 3551 §6), or the dynamic one that browsers use. */
    public final int payloadType;

    public final int sampleRate;
    public final int clockRate;
    public final String rtpmap;

    /** About how much more memory a stream takes with it than with G.711. */
    public final int extraBytes;

    Codec(int payloadType, int sampleRate, int clockRate, String rtpmap, int extraBytes) {
        this.payloadType = payloadType;
        this.sampleRate = sampleRate;
        this.clockRate = clockRate;
        this.rtpmap = rtpmap;
        this.extraBytes = extraBytes;
    }

    /** The codec that an rtpmap names, or null. Some phones write G.722's sample rate in place of its clock. */
    public static @Nullable Codec of(@Nullable String encoding, @Nullable Integer rate) {
        for (Codec codec : ALL) {
            if (codec.name().equalsIgnoreCase(encoding)
                    && (rate == null || rate == codec.clockRate || rate == codec.sampleRate)) {
                return codec;
            }
        }
        return null;
    }

    /** The longest packet that it can make, of at most so many milliseconds and at least 10. */
    public int ptime(int wanted) {
        return this != OPUS ? wanted : wanted < 20 ? 10 : Math.min(60, wanted / 20 * 20);
    }

    /** Makes an encoder that keeps to the receiver's fmtp. */
    public Encoder encoder(@Nullable String parameters) {
        return switch (this) {
            case PCMU -> G711.MU_LAW;
            case PCMA -> G711.A_LAW;
            case G722 -> new G722Encoder();
            case OPUS -> OpusEncoding.within(parameters);
        };
    }

    /** The bit rate of {@link #loopEncoder} that keeps to the receiver's fmtp; 0 if the codec has only one. */
    public int loopBits(@Nullable String parameters) {
        return this == OPUS ? OpusEncoding.loopBits(parameters) : 0;
    }

    /** Makes one for sound with nothing above 4 kHz, whose packets are sent over and over. */
    public Encoder loopEncoder(int bitsASecond) {
        return this == OPUS ? OpusEncoding.forLoop(bitsASecond) : encoder(null);
    }

    /** Makes a decoder. Without {@code fullRate}, it may leave out what lies above 4 kHz, unless that is all there is. */
    public Decoder decoder(boolean fullRate) {
        return switch (this) {
            case PCMU -> G711.MU_LAW;
            case PCMA -> G711.A_LAW;
            case G722 -> new G722Decoder(fullRate);
            case OPUS -> new OpusDecoding(fullRate ? sampleRate : Pcm.NARROWBAND);
        };
    }
}
