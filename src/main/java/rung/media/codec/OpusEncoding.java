package rung.media.codec;

import static java.util.Objects.requireNonNullElse;

import io.github.jaredmdobson.concentus.OpusApplication;
import io.github.jaredmdobson.concentus.OpusBandwidth;
import io.github.jaredmdobson.concentus.OpusEncoder;
import io.github.jaredmdobson.concentus.OpusException;
import io.github.jaredmdobson.concentus.OpusMode;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Encodes Opus (RFC 6716) in mono, with Concentus. */
final class OpusEncoding implements Encoder {
    private static final int BITS_A_SECOND = 64_000;
    private static final int FEWEST_BITS_A_SECOND = 6000;
    private static final int LOOP_BITS_A_SECOND = 32_000;
    private static final int LONGEST_PAYLOAD = 1200;

    /** Of 10. The media threads also keep the time of all other calls. */
    private static final int COMPLEXITY = 2;

    private final OpusEncoder encoder;

    private OpusEncoding(int bitsASecond, OpusBandwidth most) {
        try {
            encoder = new OpusEncoder(Codec.OPUS.sampleRate, 1, OpusApplication.OPUS_APPLICATION_AUDIO);
        } catch (OpusException e) {
            throw new IllegalStateException(e);
        }
        encoder.setBitrate(Math.max(FEWEST_BITS_A_SECOND, bitsASecond));
        encoder.setMaxBandwidth(most);
        encoder.setComplexity(COMPLEXITY);
    }

    /** Keeps to the most that the receiver's fmtp asks for (RFC 7587 §6.1). */
    static OpusEncoding within(@Nullable String parameters) {
        return new OpusEncoding(
                Math.min(BITS_A_SECOND, parameter(parameters, "maxaveragebitrate")),
                bandwidth(parameter(parameters, "maxplaybackrate")));
    }

    /** In steps, so that few loops serve all peers. Packets that stand alone overshoot their rate by up to a quarter. */
    static int loopBits(@Nullable String parameters) {
        return Math.min(LOOP_BITS_A_SECOND, parameter(parameters, "maxaveragebitrate") / 5000 * 4000);
    }

    /**
     * Each packet stands alone. With prediction, a decoder that is not in step with the encoder makes a steady tone swell
     * and fade for seconds. Narrowband SILK is a seventh of the work to decode that CELT is.
     */
    static OpusEncoding forLoop(int bitsASecond) {
        OpusEncoding loop = new OpusEncoding(bitsASecond, bandwidth(Pcm.NARROWBAND));
        loop.encoder.setForceMode(OpusMode.MODE_SILK_ONLY);
        loop.encoder.setPredictionDisabled(true);
        return loop;
    }

    private static int parameter(@Nullable String parameters, String name) {
        Matcher found = Pattern.compile("(?i)(?<![\\w-])" + name + " *= *(\\d{1,9})")
                .matcher(requireNonNullElse(parameters, ""));
        return found.find() ? Integer.parseInt(found.group(1)) : Integer.MAX_VALUE;
    }

    private static OpusBandwidth bandwidth(int rate) {
        if (rate < 16_000) {
            return OpusBandwidth.OPUS_BANDWIDTH_NARROWBAND;
        } else if (rate < 24_000) {
            return OpusBandwidth.OPUS_BANDWIDTH_WIDEBAND;
        }
        return rate == 24_000 ? OpusBandwidth.OPUS_BANDWIDTH_SUPERWIDEBAND : OpusBandwidth.OPUS_BANDWIDTH_FULLBAND;
    }

    @Override
    public int encode(Pcm sound, byte[] payload, int from) {
        try {
            return encoder.encode(sound.samples(), 0, sound.count(), payload, from, LONGEST_PAYLOAD);
        } catch (OpusException e) {
            throw new IllegalStateException(e);
        }
    }
}
