package rung.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.Tuple;

/** SIP messages with a few bytes inserted, overwritten or cut out, or with their end missing; and plain noise. */
public final class Mutations {
    private record Edit(int at, int removed, String inserted) {}

    private Mutations() {}

    public static Arbitrary<byte[]> datagrams() {
        Arbitrary<String> text = Arbitraries.oneOf(
                Arbitraries.of(
                        "", "\r\n", "\n", "\r\n\r\n", "\n ", " ", "\"", "\\", "<", ">", ":", ";", ",", "=", "\0"),
                Arbitraries.strings().withCharRange('\0', '\u00ff').ofMaxLength(4));
        Arbitrary<Edit> edit = Combinators.combine(
                        Arbitraries.randomValue(random -> random.nextInt(1000)),
                        Arbitraries.of(0, 0, 1, 2, 9, 30, 9999),
                        text)
                .as(Edit::new);
        Arbitrary<String> seed = Arbitraries.of(WireMessageTest.INVITE, WireMessageTest.ODD);
        return Arbitraries.frequencyOf(
                Tuple.of(9, Combinators.combine(seed, edit.list().ofMaxSize(5)).as(Mutations::apply)),
                Tuple.of(1, Arbitraries.bytes().array(byte[].class).ofMaxSize(100)));
    }

    private static byte[] apply(String seed, List<Edit> edits) {
        StringBuilder bytes = new StringBuilder(new String(seed.getBytes(UTF_8), ISO_8859_1));
        for (Edit edit : edits) {
            int at = edit.at() % (bytes.length() + 1);
            bytes.replace(at, at + edit.removed(), edit.inserted());
        }
        return bytes.toString().getBytes(ISO_8859_1);
    }
}
