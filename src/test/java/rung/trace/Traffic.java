package rung.trace;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.InetSocketAddress;
import java.util.List;
import java.util.UUID;
import rung.wire.Capture;
import rung.wire.Direction;
import rung.wire.FlowId;
import rung.wire.Tap;
import rung.wire.Transport;

/** Writes one Call-ID's messages straight to a tap, as if they had crossed a socket. Nothing is sent. */
public final class Traffic {
    public static final InetSocketAddress LOCAL = new InetSocketAddress("127.0.0.1", 5070);
    public static final InetSocketAddress REMOTE = new InetSocketAddress("127.0.0.1", 5080);

    public final String callId = UUID.randomUUID().toString();
    private final Tap tap;
    private String phone = "alice";
    private String from = "alice";
    private String to = "bob";
    private InetSocketAddress remote = REMOTE;
    private long ageMicros;
    private int padding;

    public Traffic(Tap tap) {
        this.tap = tap;
    }

    public String flow() {
        return FlowId.of(callId);
    }

    public Traffic phone(String name) {
        phone = name;
        return this;
    }

    public Traffic between(String caller, String callee) {
        from = caller;
        to = callee;
        return this;
    }

    public Traffic peer(int port) {
        remote = new InetSocketAddress("127.0.0.1", port);
        return this;
    }

    /** The messages from now on are dated this long ago. */
    public Traffic secondsAgo(int seconds) {
        ageMicros = seconds * 1_000_000L;
        return this;
    }

    /** The messages from now on have a body of this size. */
    public Traffic padded(int bytes) {
        padding = bytes;
        return this;
    }

    /** Each step is like {@code >INVITE 1} or {@code <200 1 INVITE}, where {@code >} is outgoing. */
    public Traffic play(String... steps) {
        for (String step : steps) {
            raw(
                    step.charAt(0) == '>' ? Direction.OUT : Direction.IN,
                    text(step.substring(1)).getBytes(UTF_8));
        }
        return this;
    }

    /** A whole outgoing call of six messages. */
    public Traffic call() {
        return play(">INVITE 1", "<180 1 INVITE", "<200 1 INVITE", ">ACK 1", ">BYE 2", "<200 2 BYE");
    }

    /** A registration's refreshes, two messages each. */
    public Traffic refresh(int firstCseq, int count) {
        for (int cseq = firstCseq; cseq < firstCseq + count; cseq++) {
            play(">REGISTER " + cseq, "<200 " + cseq + " REGISTER");
        }
        return this;
    }

    public Traffic raw(Direction direction, byte[] bytes) {
        tap.record(new Capture(Capture.nowMicros() - ageMicros, direction, Transport.UDP, LOCAL, remote, phone, bytes));
        return this;
    }

    public String text(String step) {
        String[] words = step.split(" ");
        boolean response = words.length == 3;
        String method = response ? words[2] : words[0];
        return String.join(
                "\r\n",
                List.of(
                        response ? "SIP/2.0 " + words[0] + " Reason" : method + " sip:" + to + "@rung.test SIP/2.0",
                        "Via: SIP/2.0/UDP 127.0.0.1:5070;branch=z9hG4bK" + words[1] + method,
                        "From: <sip:" + from + "@rung.test>;tag=a",
                        "To: <sip:" + to + "@rung.test>" + (response ? ";tag=b" : ""),
                        "Call-ID: " + callId,
                        "CSeq: " + words[1] + " " + method,
                        "Content-Length: " + padding,
                        "",
                        "x".repeat(padding)));
    }
}
