package rung.media.wav;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ShortBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.List;

/** A recording as long as it is now: a valid WAV file, though the call may go on or its files be deleted meanwhile. */
public final class WavSnapshot implements Closeable {
    /** The JDK copies each read through a native buffer of its size, and keeps that. */
    private static final int READ_STEP = 64 * 1024;

    /** A file's samples from an offset on, after {@code lead} samples of silence. */
    private record Channel(FileChannel file, int offset, long lead, long samples) {
        static Channel of(FileChannel file, int offset, long lead) throws IOException {
            return new Channel(file, offset, lead, Math.max(0, file.size() - offset) / Short.BYTES);
        }

        ShortBuffer read(long first, int count) throws IOException {
            ByteBuffer bytes = ByteBuffer.allocate(Short.BYTES * count);
            bytes.limit(Short.BYTES * (int) Math.max(0, Math.min(count, lead + samples - first)));
            bytes.position((int) Math.max(0, Math.min(bytes.limit(), Short.BYTES * (lead - first))));
            for (int got = 1; bytes.hasRemaining() && got > 0; ) {
                got = file.read(bytes, offset + Short.BYTES * (first - lead) + bytes.position());
            }
            return bytes.clear().asShortBuffer();
        }
    }

    private final List<Channel> channels;
    private final int rate;
    private final int frameBytes;
    private final long length;

    private WavSnapshot(int rate, List<Channel> channels) {
        this.rate = rate;
        this.channels = channels;
        frameBytes = Short.BYTES * channels.size();
        length = WavFile.HEADER
                + frameBytes
                        * channels.stream()
                                .mapToLong(channel -> channel.lead + channel.samples)
                                .max()
                                .orElse(0);
    }

    /** The sizes in the header are supplied, whatever the file has in their place. */
    public static WavSnapshot of(FileChannel mono) throws IOException {
        return new WavSnapshot(WavFile.rate(mono), List.of(Channel.of(mono, WavFile.HEADER, 0)));
    }

    /** Throws a NoSuchFileException that names the file that it lacks. */
    public static WavSnapshot of(Path recording, Recorded direction) throws IOException {
        FileChannel received = FileChannel.open(recording);
        FileChannel sent = null;
        try {
            if (direction == Recorded.RECEIVED) {
                return of(received);
            }
            int rate = WavFile.rate(received);
            sent = FileChannel.open(SentSound.beside(recording));
            Channel ours = Channel.of(sent, SentSound.SAMPLES_AT, 0);
            if (direction == Recorded.SENT) {
                received.close();
                return new WavSnapshot(rate, List.of(ours));
            }
            return new WavSnapshot(rate, List.of(Channel.of(received, WavFile.HEADER, SentSound.lead(sent)), ours));
        } catch (IOException e) {
            received.close();
            if (sent != null) {
                sent.close();
            }
            throw e;
        }
    }

    public long length() {
        return length;
    }

    /** From the first byte. Skipping reads nothing. */
    public InputStream stream() {
        return new InputStream() {
            private long position;

            @Override
            public int read() throws IOException {
                byte[] one = new byte[1];
                return read(one, 0, 1) < 1 ? -1 : one[0] & 0xff;
            }

            @Override
            public int read(byte[] into, int offset, int wanted) throws IOException {
                int count = (int) Math.min(Math.min(wanted, READ_STEP), length - position);
                if (count == 0) {
                    return wanted == 0 ? 0 : -1;
                } else if (position < WavFile.HEADER) {
                    count = Math.min(count, WavFile.HEADER - (int) position);
                    WavFile.header(length, rate, channels.size()).get((int) position, into, offset, count);
                } else {
                    interleave(position - WavFile.HEADER, count).get(into, offset, count);
                }
                position += count;
                return count;
            }

            @Override
            public long skip(long wanted) {
                long count = Math.max(0, Math.min(wanted, length - position));
                position += count;
                return count;
            }
        };
    }

    /** At least so many bytes of the samples, from any byte on. */
    private ByteBuffer interleave(long from, int count) throws IOException {
        int frames = count / frameBytes + 2;
        ByteBuffer bytes = ByteBuffer.allocate(frames * frameBytes);
        for (int place = 0; place < channels.size(); place++) {
            ShortBuffer samples = channels.get(place).read(from / frameBytes, frames);
            for (int i = 0; i < frames; i++) {
                bytes.putShort(i * frameBytes + place * Short.BYTES, samples.get(i));
            }
        }
        return bytes.position((int) (from % frameBytes));
    }

    @Override
    public void close() throws IOException {
        for (Channel channel : channels) {
            channel.file.close();
        }
    }
}
