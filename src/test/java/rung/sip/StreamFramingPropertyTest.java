package rung.sip;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import rung.wire.Mutations;
import rung.wire.StreamFramer;

class StreamFramingPropertyTest {
    private static final int LIMIT = 10_000;

    @Provide
    Arbitrary<List<String>> messages() {
        Arbitrary<String> body = Arbitraries.of("\r\n", "\r\n\r\n", "ÿ\0", "l: 7\r\n", "x".repeat(900))
                .list()
                .ofMaxSize(8)
                .map(parts -> String.join("", parts));
        Arbitrary<String> length = Arbitraries.of("Content-Length: ", "l:", "CONTENT-LENGTH \t: 00", "L:\r\n ");
        return Combinators.combine(length, body)
                .as((header, text) -> "MESSAGE sip:a@b SIP/2.0\r\nX-Content-Length: 3\r\n" + header + text.length()
                        + "\r\nX: y\r\n\r\n" + text)
                .list()
                .ofMaxSize(8);
    }

    @Provide
    Arbitrary<List<byte[]>> junk() {
        return Mutations.datagrams().list().ofMaxSize(8);
    }

    @Property(seed = "3261", tries = 300)
    void messagesComeOutWholeHoweverTheStreamIsCut(@ForAll("messages") List<String> messages, @ForAll Random random) {
        StringBuilder stream = new StringBuilder();
        messages.forEach(
                message -> stream.append("\r\n".repeat(random.nextInt(3))).append(message));
        Pieces pieces = frame(stream.toString().getBytes(ISO_8859_1), random);
        assertThat(pieces.all).isEqualTo(messages);
        assertThat(pieces.broken).isFalse();
    }

    @Property(seed = "4475", tries = 300)
    void noByteOfJunkIsLostOrMadeUp(@ForAll("junk") List<byte[]> junk, @ForAll Random random) {
        ByteArrayOutputStream stream = new ByteArrayOutputStream();
        junk.forEach(stream::writeBytes);
        Pieces pieces = frame(stream.toByteArray(), random);
        assertThat(String.join("", pieces.all).replaceAll("[\r\n\0]", ""))
                .isEqualTo(new String(stream.toByteArray(), 0, pieces.fed, ISO_8859_1).replaceAll("[\r\n\0]", ""));
    }

    private static Pieces frame(byte[] stream, Random random) {
        Pieces pieces = new Pieces();
        StreamFramer framer = new StreamFramer(LIMIT, pieces);
        int longest = 1 << random.nextInt(14);
        for (boolean usable = true; usable && pieces.fed < stream.length; ) {
            int count = Math.min(1 + random.nextInt(longest), stream.length - pieces.fed);
            usable = framer.feed(Arrays.copyOfRange(stream, pieces.fed, pieces.fed + count), count);
            pieces.fed += count;
        }
        framer.finish();
        return pieces;
    }

    private static final class Pieces implements StreamFramer.Sink {
        final List<String> all = new ArrayList<>();
        boolean broken;
        int fed;

        @Override
        public void message(byte[] bytes) {
            all.add(new String(bytes, ISO_8859_1));
        }

        @Override
        public void keepAlive(boolean trailing) {}

        @Override
        public void broken(byte[] bytes, boolean tooLarge) {
            broken = true;
            message(bytes);
        }
    }
}
