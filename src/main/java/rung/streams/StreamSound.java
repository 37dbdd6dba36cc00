package rung.streams;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.time.Duration;
import java.util.BitSet;
import java.util.List;
import rung.base.Problem;
import rung.media.codec.Codec;
import rung.media.codec.Pcm;
import rung.media.codec.Resampler;
import rung.media.rtp.RtpPacket;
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
    private final int rate;
    private final Resampler resampler = Resampler.live();
    private final Playout playout = new Playout();
    private final ByteBuffer pending = ByteBuffer.allocate(BUFFER_BYTES).order(ByteOrder.LITTLE_ENDIAN);
    private long pendingAt;

    private StreamSound(FileChannel file, Duration longest, int rate) {
        this.file = file;
        this.rate = rate;
        this.longest = longest;
    }

    /** Fills the file but for the sizes in its header, which a {@link WavSnapshot} supplies. Loss and pauses are silence. Throws a {@link Problem} that says why, if there is no sound to be had. */
    public static void write(List<Traced> messages, CapturedStream stream, Duration longest, FileChannel file) {
        Signalling signalling = new Signalling(messages);
        StreamSound sound = new StreamSound(file, longest, highestRate(stream, new Payloads(stream, signalling)));
        sound.write(WavFile.header(WavFile.HEADER, sound.rate, 1), 0);
        StreamReading reading = new StreamReading(stream, signalling, List.of(), sound::place);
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

    /** A stream may begin with ringback in G.711, and go on in a wider codec. */
    private static int highestRate(CapturedStream stream, Payloads payloads) {
        BitSet types = new BitSet();
        CapturedStream.Merged packets = new CapturedStream.Merged(List.of(stream));
        for (Datagram datagram = packets.next(); datagram != null; datagram = packets.next()) {
            ByteBuffer packet = ByteBuffer.wrap(datagram.bytes());
            if (RtpPacket.payloadStart(packet) >= 0) {
                types.set(RtpPacket.type(packet));
            }
        }
        return types.stream()
                .mapToObj(payloads::codec)
                .mapToInt(codec -> codec == null ? Pcm.NARROWBAND : codec.sampleRate)
                .max()
                .orElse(Pcm.NARROWBAND);
    }

    private void place(ByteBuffer packet, int clockRate, Pcm decoded, long nanos) {
        Pcm sound = resampler.convert(decoded, rate);
        int count = sound.count();
        long position = playout.place(packet, clockRate, sound, nanos);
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
