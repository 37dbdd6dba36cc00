package rung.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class WireMessagePropertyTest {
    @Provide
    Arbitrary<byte[]> datagrams() {
        return Mutations.datagrams();
    }

    @Property(seed = "3261", tries = 10_000)
    void theReaderNeverThrows(@ForAll("datagrams") byte[] bytes) {
        WireMessage message = WireMessage.read(bytes);
        Object[] required = {message.method(), message.callId(), message.cseq(), message.from(), message.to()};
        Object[] others = {
            message.startLine(),
            message.requestUri(),
            message.reason(),
            message.branch(),
            message.sdp(),
            message.bodyText(),
            message.values("Via"),
            message.problemLine(),
            message.raw()
        };
        assertThat(others[0]).isNotNull();
        message.headers()
                .forEach(header -> assertThat(Party.read(header.value()).uri()).isNotNull());
        message.headers().forEach(header -> {
            assertThat(Uri.read(Party.read(header.value()).uri()).parameterValues())
                    .isNotNull();
            assertThat(new Via(header.value()).parameters()).isNotNull();
            assertThat(new Via(header.value()).replyPort(1)).isBetween(1, 65_535);
        });
        if (message.kind() == WireMessage.Kind.MALFORMED) {
            assertThat(message.problem()).endsWith(".");
        } else {
            assertThat(required).doesNotContainNull();
        }
    }

    @Example
    void aMessageCutOffAnywhereIsReadToo() {
        for (String whole : new String[] {WireMessageTest.INVITE, WireMessageTest.ODD}) {
            byte[] bytes = whole.getBytes(UTF_8);
            for (int length = 0; length <= bytes.length; length++) {
                theReaderNeverThrows(Arrays.copyOf(bytes, length));
            }
        }
    }
}
