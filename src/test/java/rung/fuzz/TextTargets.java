package rung.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import rung.base.Problem;
import rung.ladder.Mask;
import rung.ladder.Summary;
import rung.paste.Paste;
import rung.paste.Pastes;
import rung.paste.UnreadablePasteException;
import rung.sip.text.Address;
import rung.testing.Loopback;
import rung.web.json.Bodies;
import rung.wire.Capture;
import rung.wire.Direction;
import rung.wire.Party;
import rung.wire.SipUri;
import rung.wire.StreamFramer;
import rung.wire.Traced;
import rung.wire.Transport;
import rung.wire.Uri;
import rung.wire.Via;
import rung.wire.WireMessage;

/** The readers of text. */
final class TextTargets {
    private static final InetSocketAddress PEER = new InetSocketAddress(Loopback.V4, 5060);
    private static final String INVITE = Pastes.text("invite.sip");
    private static final String CHALLENGE = Pastes.text("challenge.sip");
    private static final String MULTIPART = INVITE.replaceFirst(
            "(?s)Content-Type.*?\r\n\r\n(.*)",
            "c: multipart/mixed;boundary=\"b\"\r\n\r\n--b\r\nContent-Type: application/sdp\r\n\r\n$1\r\n--b--\r\n");

    private TextTargets() {}

    static List<byte[]> utf8(String... texts) {
        return Stream.of(texts).map(text -> text.getBytes(UTF_8)).toList();
    }

    static final class Sip implements Target {
        @Override
        public List<byte[]> seeds() {
            return utf8(INVITE, CHALLENGE, MULTIPART, Pastes.text("notify.sip"));
        }

        @Override
        public void check(byte[] input) {
            WireMessage message = WireMessage.read(input);
            List<Object> required =
                    Arrays.asList(message.method(), message.callId(), message.cseq(), message.from(), message.to());
            assertThat(message.problem() != null || !required.contains(null)).isTrue();
            assertThat(message.body().length).isLessThanOrEqualTo(input.length);
            message.problemLine();
            message.requestUri();
            message.reason();
            message.branch();
            message.sdp();
            message.headers().forEach(header -> Party.read(header.value()));
            for (String value : message.values("Via")) {
                Via via = new Via(value);
                assertThat(via.replyPort(1)).isBetween(1, 65_535);
                via.source();
                via.parameters();
                via.stamped(PEER);
            }
            Capture capture = new Capture(0, Direction.IN, Transport.UDP, PEER, PEER, null, input);
            assertThat(Mask.apply(new Traced(1, capture, null, false)).capture().bytes())
                    .hasSameSizeAs(input);
            Traced traced = new Traced(1, capture, null, false);
            assertThat(Summary.of(traced, () -> List.of(traced))).isNotBlank().doesNotContainPattern("\\p{Cc}");
            Summary.sdpAddress(message);
        }
    }

    /** The first byte is the size of each read, on which the messages must not depend. */
    static final class Framing implements Target {
        private static final int LIMIT = 2000;

        @Override
        public List<byte[]> seeds() {
            return utf8("\1" + INVITE + "\r\n\r\n" + CHALLENGE, "~\r\n\0" + CHALLENGE + INVITE.replace("\r", ""));
        }

        @Override
        public void check(byte[] input) {
            if (input.length > 1) {
                byte[] stream = Arrays.copyOfRange(input, 1, input.length);
                assertThat(messages(stream, 1 + (input[0] & 0xff))).isEqualTo(messages(stream, stream.length));
            }
        }

        private static List<String> messages(byte[] stream, int step) {
            List<String> messages = new ArrayList<>();
            StreamFramer framer = new StreamFramer(LIMIT, new StreamFramer.Sink() {
                @Override
                public void message(byte[] bytes) {
                    assertThat(bytes.length).isBetween(1, LIMIT);
                    messages.add(new String(bytes, ISO_8859_1));
                }

                @Override
                public void keepAlive(boolean trailing) {
                    messages.add("");
                }

                @Override
                public void broken(byte[] bytes, boolean tooLarge) {
                    messages.add("broken");
                }
            });
            for (int at = 0; at < stream.length; at += step) {
                byte[] read = Arrays.copyOfRange(stream, at, Math.min(stream.length, at + step));
                if (!framer.feed(read, read.length)) {
                    return messages;
                }
            }
            framer.finish();
            return messages;
        }
    }

    /** As a peer writes them, and as a user types them. */
    static final class Uris implements Target {
        private static final SipUri HOME = SipUri.parse("sip:alice@example.com");

        @Override
        public List<byte[]> seeds() {
            return utf8(
                    "sips:%2B1;npdi:pw@[2001:db8::9]:5061;transport=tcp;maddr=192.0.2.1?Subject=a%20b&x=y",
                    "\"Zoë \\\"Z\" <sip:zoe@bücher.test>;tag=1", "tel:+1-555-010;ext=7", "+44 (0)20 7946 0000");
        }

        @Override
        public void check(byte[] input) {
            String text = new String(input, UTF_8);
            Uri uri = Uri.read(Party.read(text).uri());
            uri.userName();
            uri.parameterValues();
            uri.headerValues();
            SipUri sendable = SipUri.parse(text);
            if (sendable != null) {
                assertThat(sendable.hop().port()).isBetween(-1, 65_535).isNotZero();
                sendable.plainUser();
                sendable.header("Replaces");
                sendable.keeping("transport", "lr");
            }
            try {
                String written = Address.typed("to", text, HOME).toString();
                assertThat(written).doesNotContain("\r", "\n", "\0");
            } catch (Problem refusal) {
                assertThat(refusal.detail()).startsWith("to ");
            }
        }
    }

    static final class Pasted implements Target {
        @Override
        public List<byte[]> seeds() {
            List<byte[]> seeds = new ArrayList<>(
                    utf8(Pastes.names().stream().map(Pastes::text).toArray(String[]::new)));
            seeds.addAll(utf8(
                    MULTIPART.replace("\r", ""),
                    "pbx[1]: " + INVITE.replace("\r\n", "#015#012"),
                    "{\"raw\":\"" + INVITE.replace("\"", "\\\"").replace("\r\n", "\\r\\n") + "\"}",
                    CHALLENGE.replaceAll("(?m)^", "pbx-1  | ")));
            seeds.add(CHALLENGE.getBytes(UTF_16));
            return seeds;
        }

        @Override
        public void check(byte[] input) {
            try {
                Paste paste = Paste.read(input);
                assertThat(paste.message().problem()).isNull();
                // Whatever was changed is told.
                assertThat(!paste.forgiven().isEmpty()
                                || Arrays.equals(paste.message().bytes(), input))
                        .isTrue();
            } catch (UnreadablePasteException refusal) {
                assertThat(refusal.getMessage()).endsWith(".").hasSizeLessThan(400);
            }
        }
    }

    static final class Json implements Target {
        @Override
        public List<byte[]> seeds() {
            String body = "{\"to\": \"Zoë\\u00e9\", \"password\": 12e4, \"transport\": \"udp\", \"register\": true,"
                    + " \"expect\": 486, \"rate\": 0.5, \"timeout\": 1.5, \"answer\": 486, \"numbers\": [1, \"2\"],"
                    + " \"headers\": {\"X\": [\"a\"]}}";
            return List.of(
                    body.getBytes(UTF_8),
                    body.getBytes(UTF_16),
                    body.getBytes(ISO_8859_1),
                    "'{to: echo, timeout: 5s, numbers: [1, 2], headers: {X: a}}'".getBytes(UTF_8),
                    "{\\\"to\\\": \\\"echo\\\"}".getBytes(UTF_8));
        }

        @Override
        public void check(byte[] input) {
            try {
                assertThat(Bodies.read(input)).isNotNull();
            } catch (Problem refusal) {
                assertThat(refusal.kind()).isEqualTo(Problem.Kind.BAD_INPUT);
                assertThat(refusal.detail()).endsWith(".").hasSizeLessThan(600);
            }
        }
    }
}
