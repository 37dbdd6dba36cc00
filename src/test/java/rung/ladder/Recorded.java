package rung.ladder;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import rung.wire.Capture;
import rung.wire.Direction;
import rung.wire.FlowId;
import rung.wire.Traced;
import rung.wire.Transport;
import rung.wire.WireMessage;

/** A trace written by hand, with a message each 10 ms. Nothing is sent. */
final class Recorded {
    static final InetSocketAddress OWN = new InetSocketAddress("192.0.2.1", 5070);
    static final InetSocketAddress PBX = new InetSocketAddress("192.0.2.9", 5060);

    final List<Traced> messages = new ArrayList<>();
    Transport transport = Transport.UDP;
    InetSocketAddress local = OWN;
    InetSocketAddress remote = PBX;
    String callId = "one";

    Recorded out(String phone, String startLine, String... rest) {
        return add(Direction.OUT, phone, message(startLine, rest));
    }

    Recorded in(String phone, String startLine, String... rest) {
        return add(Direction.IN, phone, message(startLine, rest));
    }

    Recorded add(Direction direction, String phone, String text) {
        long seq = messages.size() + 1L;
        byte[] bytes = text.getBytes(UTF_8);
        Capture capture =
                new Capture(1_700_000_000_000_000L + seq * 10_000, direction, transport, local, remote, phone, bytes);
        messages.add(new Traced(
                seq, capture, FlowId.of(String.valueOf(WireMessage.read(bytes).callId())), false));
        return this;
    }

    /** {@code rest} is more headers, and last an SDP body if it starts with {@code v=}. */
    private String message(String startLine, String... rest) {
        boolean response = Character.isDigit(startLine.charAt(0));
        StringBuilder text = new StringBuilder(
                        response ? "SIP/2.0 " + startLine : startLine + " sip:bob@example.com SIP/2.0")
                .append("\r\nVia: SIP/2.0/" + transport + " 192.0.2.1:5070;branch=z9hG4bK1")
                .append("\r\nFrom: <sip:alice@example.com>;tag=1\r\nTo: <sip:bob@example.com>")
                .append("\r\nCall-ID: " + callId + "\r\nCSeq: 1 " + (response ? "INVITE" : startLine));
        String body = "";
        for (String part : rest) {
            body = part.startsWith("v=") ? part : "";
            text.append("\r\n").append(body.isEmpty() ? part : "Content-Type: application/sdp");
        }
        return text + "\r\nContent-Length: " + body.length() + "\r\n\r\n" + body;
    }
}
