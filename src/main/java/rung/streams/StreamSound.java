package rung.streams;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.time.Duration;
import java.util.List;
import rung.base.Problem;
import rung.media.codec.Codec;
import rung.media.codec.Pcm;
import rung.media.codec.Resampler;
import rung.media.sdp.SdpException;
import rung.media.wav.Playout;
import rung.media.wav.WavFile;
import rung.wire.Datagram;
import rung.wire.Traced;

/** Makes a WAV file of a captured stream. */
public final class StreamSound {

    private static final int BUFFER_BYTES = 64 << 10;

    private final FileChannel file;
    private final Duration longest;
    private final Resampler resampler = Resampler.live();
    private final Playout playout = new Playout();
    private final ByteBuffer pending = ByteBuffer.allocate(BUFFER_BYTES).order(ByteOrder.LITTLE_ENDIAN);
    private long pendingAt;

    /** That of the first packet. */
    private int rate;

    private StreamSound(FileChannel file, Duration longest) {
        this.file = file;
        this.longest = longest;
    }

    /** Fills the file but for the sizes in its header, which a {@link WavSnapshot} supplies. Loss and pauses are silence. Throws a {@link Problem} that says why, if there is no sound to be had. */
    public static void write(List<Traced> messages, CapturedStream stream, Duration longest, FileChannel file) {
        StreamSound sound = new StreamSound(file, longest);
        StreamReading reading = new StreamReading(stream, new Signalling(messages), List.of(), sound::place);
        CapturedStream.Merged packets = new CapturedStream.Merged(List.of(stream));
        boolean cut = false;
        for (Datagram packet = packets.next(); packet != null; packet = packets.next()) {
            cut |= packet.cut();
            reading.take(packet, List.of());
        }
        sound.flush();
        StreamView view = reading.view("");
        if (!view.playable()) {
            boolean known = Codec.of(view.codec(), null) != null;
            throw Problem.conflict("This stream cannot be played: "
                    + (!known
                            ? "it is " + SdpException.quote(String.valueOf(view.codec())) + ", and Rung has "
                                    + String.join(", ", Codec.NAMES)
                                    + ". Wireshark may play the flow's capture.pcap."
                            : cut
                                    ? "the capture cut its packets short."
                                    : view.srtp()
                                            ? "it is SRTP, and the flow shows no key that fits."
                                            : "its packets hold no sound."));
        }
    }

    private void place(int timestamp, int clockRate, Pcm decoded, long nanos) {
        if (rate == 0) {
            rate = decoded.rate();
            write(WavFile.header(WavFile.HEADER, rate, 1), 0);
        }
        Pcm sound = resampler.convert(decoded, rate);
        int count = sound.count();
        long position = playout.place(0, timestamp, clockRate, sound, nanos);
        if (position < 0 || position + count > Pcm.samplesIn(longest.toNanos(), rate) || 2 * count > BUFFER_BYTES) {
            return;
        }
        if (position != pendingAt + pending.position() / 2 || pending.remaining() < 2 * count) {
            flush();
            pendingAt = position;
        }
        sound.put(pending, count);
    }

    private void flush() {
        write(pending.flip(), WavFile.HEADER + 2 * pendingAt);
        pending.clear();
    }

    private void write(ByteBuffer bytes, long offset) {
        try {
            WavFile.write(file, bytes, offset);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
