package rung.media.codec;

import io.github.jaredmdobson.concentus.OpusDecoder;
import io.github.jaredmdobson.concentus.OpusException;
import io.github.jaredmdobson.concentus.OpusPacketInfo;
import org.jspecify.annotations.Nullable;

/** Decodes Opus (RFC 6716) to mono, with Concentus. Its sample rate rises when a packet's bandwidth needs that. */
final class OpusDecoding implements Decoder {
    private static final int LONGEST_MS = 120;

    private int rate;
    private @Nullable OpusDecoder decoder;

    OpusDecoding(int lowestRate) {
        rate = lowestRate;
    }

    @Override
    public boolean decode(byte[] payload, int from, int length, Pcm sound) {
        int needed = switch (OpusPacketInfo.getBandwidth(payload, from)) {
            case OPUS_BANDWIDTH_NARROWBAND -> Pcm.NARROWBAND;
            case OPUS_BANDWIDTH_MEDIUMBAND, OPUS_BANDWIDTH_WIDEBAND -> 16_000;
            default -> Codec.OPUS.sampleRate;
        };
        try {
            if (decoder == null || needed > rate) {
                rate = Math.max(rate, needed);
                decoder = new OpusDecoder(rate, 1);
            }
            int count = OpusPacketInfo.getNumSamples(payload, from, length, rate);
            return count > 0
                    && count <= rate / 1000 * LONGEST_MS
                    && decoder.decode(payload, from, length, sound.reset(rate, count), 0, count, false) == count;
        } catch (OpusException refused) {
            return false;
        } catch (RuntimeException | AssertionError broken) {
            // Concentus throws these on some damaged packets, with its state half changed.
            decoder = null;
            return false;
        }
    }
}
