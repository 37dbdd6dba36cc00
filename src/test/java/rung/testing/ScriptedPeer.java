package rung.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.UncheckedIOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.net.ssl.SSLContext;

/**
 * A SIP party on loopback that does only what a test tells it to, and records the exact bytes in both directions. It
 * shares no code with Rung. It never retransmits or answers by itself.
 *
 * <pre>{@code
 * PeerMessage invite = peer.awaitRequest("INVITE");       // Rung calls peer.uri("bob")
 * peer.respond(invite, 180);
 * peer.response(invite, 200).header("Server", "x").sdp().send();
 * peer.awaitRequest("ACK");
 * peer.dialog(invite).bye();
 *
 * peer.request("INVITE", "sip:alice@127.0.0.1:" + port).sdp().send();     // the peer calls Rung
 * PeerMessage ok = peer.awaitResponse(200, "INVITE");
 * peer.ack(ok).send();
 * peer.dialog(ok).request("INVITE").sdp(peer.sdp("sendonly")).send();
 * }</pre>
 */
public final class ScriptedPeer implements AutoCloseable {
    private static final Pattern HOST_PORT = Pattern.compile("(?i)sips?:(?:[^@]*@)?(\\[.*]|[^:;?]+)(?::(\\d+))?");
    private static final Map<Integer, String> REASONS = Map.of(
            100,
            "Trying",
            180,
            "Ringing",
            183,
            "Session Progress",
            200,
            "OK",
            202,
            "Accepted",
            401,
            "Unauthorized",
            404,
            "Not Found",
            407,
            "Proxy Authentication Required",
            486,
            "Busy Here",
            487,
            "Request Terminated");

    private final PeerSockets sockets;
    private final DatagramSocket media;
    private final List<PeerMessage> record = new ArrayList<>();
    private final Set<String> seen = new HashSet<>();
    private final Inbox<PeerMessage> inbox = new Inbox<>();
    private final AtomicInteger keepAlives = new AtomicInteger();
    private final AtomicInteger sdpVersion = new AtomicInteger();
    private final String tag = token();
    private volatile Duration patience = Duration.ofSeconds(10);
    private volatile boolean strict = true;
    private volatile Consumer<PeerMessage> script = request -> {};

    private ScriptedPeer(InetAddress address, int port, boolean udp, boolean stream, SSLContext tls) {
        sockets = new PeerSockets(address, port, udp, stream, tls, this::receive);
        try {
            media = new DatagramSocket(0, address);
        } catch (SocketException e) {
            throw new UncheckedIOException(e);
        }
        sockets.start();
    }

    public static ScriptedPeer udp() {
        return udp(Loopback.V4, Loopback.freePort());
    }

    /** On {@link Loopback#V6} or 127.0.0.2, or on the port of a peer that was closed. */
    public static ScriptedPeer udp(InetAddress address, int port) {
        return new ScriptedPeer(address, port, true, false, null);
    }

    /** Accepts connections, and makes one when it has something to send. */
    public static ScriptedPeer tcp() {
        return tcp(Loopback.V4, Loopback.freePort());
    }

    public static ScriptedPeer tcp(InetAddress address, int port) {
        return new ScriptedPeer(address, port, false, true, null);
    }

    /** Listens on both at one port, and starts requests over UDP. */
    public static ScriptedPeer udpAndTcp() {
        return new ScriptedPeer(Loopback.V4, Loopback.freePort(), true, true, null);
    }

    /** As {@link #tcp()}. It asks a client for a certificate without insisting on one. */
    public static ScriptedPeer tls(SSLContext context) {
        return new ScriptedPeer(Loopback.V4, Loopback.freePort(), false, true, context);
    }

    /** How long each await lasts; 10 s unless set. */
    public ScriptedPeer patience(Duration limit) {
        patience = limit;
        return this;
    }

    /** For a test that mangles messages at random, whose flaws Rung must echo. */
    public ScriptedPeer lenient() {
        strict = false;
        return this;
    }

    /** Runs for each request that arrives, retransmissions too, on the reading thread. They can still be awaited. */
    public ScriptedPeer onRequest(Consumer<PeerMessage> action) {
        script = action;
        return this;
    }

    public int port() {
        return sockets.port;
    }

    public String hostPort() {
        return Loopback.host(sockets.address) + ":" + port();
    }

    /** A URI that reaches this peer, with its transport unless that is UDP. */
    public String uri(String user) {
        String transport = sockets.transport().toLowerCase(Locale.ROOT);
        return "sip:" + user + "@" + hostPort() + (transport.equals("udp") ? "" : ";transport=" + transport);
    }

    /** The socket that {@link #sdp()} names. Nothing reads it unless the test does. */
    public DatagramSocket media() {
        return media;
    }

    public String sdp() {
        return sdp("sendrecv");
    }

    /** PCMU and telephone events, with a higher version each time. */
    public String sdp(String direction) {
        String address =
                sockets.address.equals(Loopback.V6) ? "IN IP6 ::1" : "IN IP4 " + Loopback.host(sockets.address);
        return String.join(
                "\r\n",
                "v=0",
                "o=peer 1 " + sdpVersion.incrementAndGet() + " " + address,
                "s=-",
                "c=" + address,
                "t=0 0",
                "m=audio " + media.getLocalPort() + " RTP/AVP 0 101",
                "a=rtpmap:0 PCMU/8000",
                "a=rtpmap:101 telephone-event/8000",
                "a=" + direction + "\r\n");
    }

    /** The oldest request of this method that was not awaited before. Retransmissions are passed over. */
    public PeerMessage awaitRequest(String method) {
        return await(method, m -> m.isRequest() && !m.retransmission() && method.equals(m.method()));
    }

    public PeerMessage awaitResponse(int status, String method) {
        return await(
                status + " to " + method,
                m -> m.status() == status && !m.retransmission() && method.equals(m.method()));
    }

    /** The final response to a request that this peer sent, whatever its status. */
    public PeerMessage awaitFinal(PeerMessage request) {
        return await(
                "final response to " + request.startLine(),
                m -> m.status() >= 200
                        && request.method().equals(m.method())
                        && request.branch().equals(m.branch()));
    }

    public PeerMessage awaitRetransmission(PeerMessage of) {
        return await(
                "repeat of " + of.startLine(),
                m -> m.retransmission() && m.text().equals(of.text()));
    }

    /** The oldest matching message that was not awaited before, retransmissions included. */
    public PeerMessage await(String what, Predicate<PeerMessage> wanted) {
        return inbox.take(wanted, patience)
                .orElseThrow(() -> new AssertionError("No " + what + " within " + patience + ". So far:\n" + this));
    }

    /** Fails if a request of this method, other than those awaited before, has come or comes within the time. */
    public void expectNo(String method, Duration within) {
        inbox.take(m -> m.isRequest() && method.equals(m.method()), within).ifPresent(m -> {
            throw new AssertionError("Unexpected request:\n" + m);
        });
    }

    /** Sends a plain response. A 2xx to an INVITE carries SDP. */
    public PeerMessage respond(PeerMessage request, int status) {
        Draft response = response(request, status);
        return (status / 100 == 2 && request.method().equals("INVITE") ? response.sdp() : response).send();
    }

    /** A response with the To tag, Contact and Record-Route that it needs, and no body. */
    public Draft response(PeerMessage request, int status) {
        Draft draft = new Draft(
                        this, "SIP/2.0 " + status + " " + REASONS.getOrDefault(status, "Scripted"), request::link)
                .copy(request, "Via", "From", "Call-ID", "CSeq")
                .header("To", status == 100 ? request.header("To") : tagged(request));
        if (status > 100 && status < 300 && request.method().matches("INVITE|UPDATE|SUBSCRIBE|REFER|NOTIFY")) {
            draft.copy(request, "Record-Route").header("Contact", "<" + uri("peer") + ">");
        }
        if (status == 200 && request.method().equals("REGISTER")) {
            draft.copy(request, "Contact", "Expires");
        }
        return draft;
    }

    /** A request outside any dialog. It goes to the URI's host and port unless {@link Draft#to} says otherwise. */
    public Draft request(String method, String uri) {
        return new Draft(this, method + " " + uri + " SIP/2.0", () -> sockets.linkTo(addressIn(uri)))
                .header("Via", via(sockets.transport()))
                .header("Max-Forwards", 70)
                .header("From", "<sip:peer@" + hostPort() + ">;tag=" + token())
                .header("To", "<" + uri + ">")
                .header("Call-ID", token() + "@peer")
                .header("CSeq", "1 " + method)
                .header("Contact", "<" + uri("peer") + ">");
    }

    /** The dialog made by a request that this peer received, or by a response that it received. */
    public PeerDialog dialog(PeerMessage origin) {
        return new PeerDialog(this, origin);
    }

    /** The ACK for a final response to one of this peer's INVITEs: in the dialog for a 2xx, else in the transaction. */
    public Draft ack(PeerMessage response) {
        if (response.status() < 300) {
            return dialog(response).request("ACK", response.cseq());
        }
        PeerMessage invite = sent().stream()
                .filter(m -> m.isRequest() && response.branch().equals(m.branch()))
                .findFirst()
                .orElseThrow();
        return sameTransaction("ACK", invite).set("To", response.header("To"));
    }

    public Draft cancel(PeerMessage invite) {
        return sameTransaction("CANCEL", invite);
    }

    /** Sends the same bytes the same way again. */
    public PeerMessage resend(PeerMessage sent) {
        return send(sent.bytes(), sent.link());
    }

    public PeerMessage sendRaw(int port, String text) {
        return sendRaw(port, text.getBytes(UTF_8));
    }

    public PeerMessage sendRaw(int port, byte[] bytes) {
        return send(bytes, linkTo(port));
    }

    public PeerLink linkTo(int port) {
        return sockets.linkTo(new InetSocketAddress(sockets.address, port));
    }

    /** Every connection that was made or accepted, oldest first. */
    public List<PeerLink> connections() {
        return List.copyOf(sockets.connections);
    }

    /** Everything sent and received, in order, but for keep-alives. */
    public synchronized List<PeerMessage> record() {
        return List.copyOf(record);
    }

    public List<PeerMessage> sent() {
        return record().stream().filter(PeerMessage::sent).toList();
    }

    public List<PeerMessage> received() {
        return record().stream().filter(m -> !m.sent()).toList();
    }

    /** Blank datagrams, and CRLFs between messages on a stream. */
    public int keepAlives() {
        return keepAlives.get();
    }

    @Override
    public String toString() {
        return record().stream()
                .map(m -> (m.sent() ? "  sent     " : "  received ") + m.startLine() + " (" + m.header("CSeq") + ")")
                .collect(Collectors.joining("\n"));
    }

    /** Fails if JAIN-SIP's parser refuses anything that came, unless it may have echoed a flaw of this peer's. */
    @Override
    public void close() {
        sockets.close();
        media.close();
        for (PeerMessage message : strict ? record() : List.<PeerMessage>of()) {
            String refusal = StrictParser.refusal(message.bytes());
            if (refusal != null && message.sent()) {
                return;
            }
            assertThat(refusal).as("JAIN-SIP's refusal of%n%s", message).isNull();
        }
    }

    PeerMessage send(byte[] bytes, PeerLink link) {
        PeerMessage message = note(bytes, true, link);
        link.write(bytes);
        return message;
    }

    String via(String transport) {
        return "SIP/2.0/" + transport + " " + hostPort() + ";branch=z9hG4bK" + token() + ";rport";
    }

    String tagged(PeerMessage request) {
        return request.header("To") + (request.toTag() == null ? ";tag=" + tag : "");
    }

    long lastCseq(String callId) {
        return sent().stream()
                .filter(m -> m.isRequest() && callId.equals(m.callId()))
                .mapToLong(PeerMessage::cseq)
                .max()
                .orElse(0);
    }

    private Draft sameTransaction(String method, PeerMessage invite) {
        return new Draft(this, method + " " + invite.requestUri() + " SIP/2.0", invite::link)
                .copy(invite, "Via", "Max-Forwards", "From", "To", "Call-ID", "Route")
                .header("CSeq", invite.cseq() + " " + method);
    }

    private void receive(byte[] bytes, PeerLink link) {
        if (new String(bytes, UTF_8).isBlank()) {
            keepAlives.incrementAndGet();
            return;
        }
        PeerMessage message = note(bytes, false, link);
        // Read first: a test that has awaited the message may set the script for the next.
        Consumer<PeerMessage> action = script;
        inbox.add(message);
        if (message.isRequest()) {
            action.accept(message);
        }
    }

    private synchronized PeerMessage note(byte[] bytes, boolean sent, PeerLink link) {
        PeerMessage message =
                new PeerMessage(bytes, sent, !seen.add(sent + HexFormat.of().formatHex(bytes)), link);
        record.add(message);
        return message;
    }

    private static InetSocketAddress addressIn(String uri) {
        Matcher m = HOST_PORT.matcher(uri);
        if (!m.lookingAt() || m.group(2) == null) {
            throw new IllegalArgumentException(uri + " has no port: name the destination with to(port)");
        }
        return Loopback.address(m.group(1), Integer.parseInt(m.group(2)));
    }

    private static String token() {
        return HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong());
    }
}
