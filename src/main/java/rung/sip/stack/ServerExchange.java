package rung.sip.stack;

import static java.util.Objects.requireNonNullElse;

import gov.nist.javax.sip.message.SIPResponse;
import gov.nist.javax.sip.stack.SIPServerTransaction;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rung.sip.net.Link;
import rung.sip.net.Received;
import rung.sip.text.Draft;
import rung.sip.text.Tokens;
import rung.wire.FlowId;
import rung.wire.Via;

/** A request that arrived, and the means to answer it. Its server transaction begins with the first response. */
public final class ServerExchange {
    private final Transactions transactions;
    private final Received request;
    private final @Nullable String phone;
    private final Envelopes.Request envelope;
    private final SIPServerTransaction transaction;
    private @Nullable String localTag;
    private Runnable onCancel = () -> {};
    private boolean answered;
    private boolean stateless;

    ServerExchange(
            Transactions transactions,
            Received request,
            @Nullable String phone,
            Envelopes.Request envelope,
            SIPServerTransaction transaction) {
        this.transactions = transactions;
        this.request = request;
        this.phone = phone;
        this.envelope = envelope;
        this.transaction = transaction;
        localTag = request.toTag();
    }

    public Received request() {
        return request;
    }

    /** The phone that the request is for, if it is for one. */
    public @Nullable String phone() {
        return phone;
    }

    /** The link on which responses go. */
    public Link link() {
        return envelope.channel.link();
    }

    /** Sends further responses on another link, the first having closed (RFC 3261 §18.2.2). */
    public void moveTo(Link link) {
        envelope.channel.moveTo(link);
    }

    public String localTag() {
        if (localTag == null) {
            localTag = Tokens.tag(requireNonNullElse(phone, "rung"));
        }
        return localTag;
    }

    /** Whether a final response has been sent. */
    public boolean answered() {
        return answered;
    }

    /** Runs when a CANCEL, which has been answered already, matches this INVITE before its final response. */
    public void onCancel(Runnable action) {
        onCancel = action;
    }

    /** A response to add to and then {@link #send}. */
    public Draft response(int status) {
        return responseTo(request, status, status == 100 ? null : localTag());
    }

    public void respond(int status) {
        send(response(status));
    }

    /** Refuses with a Warning that says why. */
    public void refuse(int status, String why) {
        send(response(status).warn(399, why));
    }

    /**
     * For a request that is for nobody: it is answered once and forgotten, so that a stranger can neither fill memory nor
     * have one datagram bring a dozen (RFC 3261 §8.2.7, §26.3.2.4). Call it before any response.
     */
    public ServerExchange stateless() {
        stateless = true;
        localTag = requireNonNullElse(request.toTag(), steadyTag(request));
        return this;
    }

    /** The same To tag for each copy of a request. */
    public static String steadyTag(Received request) {
        return FlowId.of(request.branch());
    }

    /** Does nothing after a final response. */
    public void send(Draft response) {
        if (answered) {
            return;
        }
        answered = response.status() >= 200;
        transaction.setApplicationData(answered ? null : this);
        byte[] bytes = response.bytes();
        envelope.channel.load(bytes);
        if (stateless) {
            envelope.channel.send();
            return;
        }
        // On a connection a transaction keeps its request too, and lingers only for a refusal's ACK.
        int kept = !link().reliable()
                ? bytes.length + request.callId().length()
                : response.status() >= 300 && request.method().equals("INVITE") ? bytes.length + request.weight() : 0;
        if (answered && kept > Received.ORDINARY_BYTES) {
            transactions.keeps(kept);
        }
        transactions.respond(transaction, envelope, response.status());
    }

    /**
     * Sends a 2xx to an INVITE, or a reliable 1xx, and repeats it until the result is cancelled: no transaction does
     * that for us (RFC 3261 §13.3.1.4, RFC 3262 §3).
     */
    public Retransmitter sendReliably(Draft response, Runnable unacknowledged) {
        send(response);
        return new Retransmitter(transactions, response.status() >= 200, envelope.channel::send, unacknowledged);
    }

    /** The headers that a response copies from its request (RFC 3261 §8.2.6.2). */
    public static Draft responseTo(Received request, int status, @Nullable String tag) {
        Draft response = Draft.response(status, reasonPhrase(status));
        List<String> vias = new ArrayList<>(request.message().values("Via"));
        if (!vias.isEmpty()) {
            vias.set(0, new Via(vias.get(0)).stamped(request.link().remote()));
        }
        response.addAll("Via", vias);
        echo(response, "From", request.from());
        boolean needsTag =
                tag != null && request.toTag() == null && !request.to().isEmpty();
        echo(response, "To", needsTag ? request.to() + ";tag=" + tag : request.to());
        echo(response, "Call-ID", request.callId());
        echo(response, "CSeq", request.header("CSeq"));
        return response;
    }

    public static String reasonPhrase(int status) {
        return switch (status) {
            case 180 -> "Ringing";
            case 183 -> "Session Progress";
            case 422 -> "Session Interval Too Small";
            case 481 -> "Call/Transaction Does Not Exist";
            case 607 -> "Unwanted";
            case 608 -> "Rejected";
            default -> titleCase(SIPResponse.getReasonPhrase(status));
        };
    }

    void shareTagWith(ServerExchange invite) {
        localTag = invite.localTag();
    }

    void cancelled() {
        onCancel.run();
    }

    private static void echo(Draft response, String name, @Nullable String value) {
        if (value != null && !value.isEmpty()) {
            response.add(name, value);
        }
    }

    /** JAIN-SIP's phrases are RFC 3261's but for their capitals. */
    private static String titleCase(String phrase) {
        char[] letters = phrase.toCharArray();
        for (int i = 1; i < letters.length; i++) {
            if (letters[i - 1] == ' ') {
                letters[i] = Character.toUpperCase(letters[i]);
            }
        }
        return new String(letters);
    }
}
