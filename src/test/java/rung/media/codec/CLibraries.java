package rung.media.codec;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import rung.media.Wavs;
import rung.testing.Installed;
import rung.testing.PeerProcess;
import rung.testing.Scratch;

/** The codecs that real peers use, libspandsp's G.722 and libopus, by way of Python's ctypes. */
public final class CLibraries {
    // From opus_defines.h.
    public static final int VOIP = 2048;
    public static final int AUDIO = 2049;
    public static final int BITRATE = 4002;
    public static final int FEC = 4012;
    public static final int LOSS_PERCENT = 4014;
    public static final int DTX = 4016;

    private static final int NO_LIBRARY = 3;

    private CLibraries() {}

    /** In packets of 20 ms, from mono sound at the codec's sample rate. */
    public static List<byte[]> encode(Codec codec, short[] sound) {
        return codec == Codec.G722
                ? run("g722-encode", frames(sound, 320))
                : opus(sound, 960, 1, AUDIO, BITRATE, 64_000);
    }

    /** {@code settings} are the channels, the application, and pairs of a request and its value. */
    public static List<byte[]> opus(short[] sound, int frame, int... settings) {
        return run("opus-encode", frames(sound, frame * settings[0]), settings);
    }

    /** To mono, at the codec's sample rate. */
    public static short[] decode(Codec codec, List<byte[]> payloads) {
        var all = new ByteArrayOutputStream();
        run(codec == Codec.G722 ? "g722-decode" : "opus-decode", payloads).forEach(all::writeBytes);
        return Wavs.shorts(all.toByteArray());
    }

    private static List<byte[]> frames(short[] sound, int frame) {
        List<byte[]> frames = new ArrayList<>();
        for (int at = 0; at + frame <= sound.length; at += frame) {
            frames.add(Wavs.bytes(Arrays.copyOfRange(sound, at, at + frame)));
        }
        return frames;
    }

    private static List<byte[]> run(String job, List<byte[]> packets, int... numbers) {
        List<String> command =
                new ArrayList<>(List.of(Installed.require("python3").toString(), "-IS", "job.py", job, "in", "out"));
        Arrays.stream(numbers).mapToObj(String::valueOf).forEach(command::add);
        Path dir = Scratch.directory("codecs");
        var input = new ByteArrayOutputStream();
        for (byte[] packet : packets) {
            input.writeBytes(ByteBuffer.allocate(4).putInt(packet.length).array());
            input.writeBytes(packet);
        }
        try (InputStream script = CLibraries.class.getResourceAsStream("/c-libraries.py")) {
            Files.copy(script, dir.resolve("job.py"));
            Files.write(dir.resolve("in"), input.toByteArray());
            try (PeerProcess python = new PeerProcess(dir, command)) {
                int status = python.awaitExit();
                Installed.require(status != NO_LIBRARY, "libspandsp2 or libopus0 is not installed");
                assertThat(status).as(python.output()).isZero();
                return split(ByteBuffer.wrap(Files.readAllBytes(dir.resolve("out"))));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static List<byte[]> split(ByteBuffer output) {
        List<byte[]> results = new ArrayList<>();
        while (output.hasRemaining()) {
            byte[] result = new byte[output.getInt()];
            output.get(result);
            results.add(result);
        }
        return results;
    }
}
