package rung.sip;

import static java.util.Objects.requireNonNull;

import java.net.InetSocketAddress;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import rung.base.Withheld;
import rung.sip.net.Link;
import rung.sip.net.Received;
import rung.sip.net.Target;
import rung.wire.SipUri;
import rung.wire.Transport;

/** Who chose where a dialog leads, which decides what secrets may go there. Its forks share it. Loop thread only. */
public final class Provenance {
    private final Agent agent;
    private final boolean incoming;
    private @Nullable String named;
    private @Nullable String steeredTo;
    private @Nullable InetSocketAddress firstHop;
    private boolean onTls;
    private Consumer<Withheld> listener = withheld -> {};

    private Provenance(Agent agent, boolean incoming) {
        this.agent = agent;
        this.incoming = incoming;
    }

    static Provenance namedByUser(Agent agent, String uri) {
        Provenance provenance = new Provenance(agent, false);
        provenance.named = uri;
        return provenance;
    }

    static Provenance from(Agent agent, Target peer) {
        Provenance provenance = new Provenance(agent, true);
        provenance.beganAt(peer);
        return provenance;
    }

    /** A peer in the other dialog asked for this one, so the URI is not the user's choice. */
    public void referredBy(Provenance other) {
        steeredTo = named;
        named = other.named;
        onTls = other.onTls;
    }

    /** Names who hears of each thing that is withheld. */
    public void onWithheld(Consumer<Withheld> action) {
        listener = action;
    }

    /** Whether it began on TLS and must stay there. */
    public boolean keepsToTls() {
        return onTls && !agent.leeway().downgrade();
    }

    /** Null if a peer may send us to that URI; else why not, of which the listener hears too. */
    public @Nullable Withheld barsUri(String uri, String how) {
        SipUri parsed = keepsToTls() ? SipUri.parse(uri) : null;
        return parsed != null && parsed.inClear()
                ? withhold(Withheld.downgrade(
                        uri, "the call began on TLS, and " + how + " asks for " + parsed.transport()))
                : null;
    }

    /** The same for a redirect from {@code sips:} to another scheme (RFC 5630 §5.1.1.2). */
    public @Nullable Withheld barsLeavingSips(String uri) {
        return keepsToTls()
                ? withhold(Withheld.downgrade(uri, "the call was placed to a sips: address, and this is none"))
                : null;
    }

    /** The same for a request whose answer would go back in clear, with our SDP and its keys. */
    public @Nullable Withheld barsRequest(Received request) {
        Link link = request.link();
        return keepsToTls() && link.transport() != Transport.TLS
                ? withhold(Withheld.downgrade(
                        link.target().toString(),
                        "the call began on TLS, and this " + request.method() + " came in clear"))
                : null;
    }

    Withheld withhold(Withheld withheld) {
        listener.accept(withheld);
        return withheld;
    }

    void redirected(String uri) {
        steeredTo = uri;
    }

    void beganAt(Target hop) {
        firstHop = hop.address();
        onTls |= hop.transport() == Transport.TLS;
    }

    boolean incoming() {
        return incoming;
    }

    /** The URI in the user's command. */
    @Nullable
    String named() {
        return named;
    }

    /** The URI that a redirect or REFER put in its place. */
    @Nullable
    String steeredTo() {
        return steeredTo;
    }

    /** Where the first request went, or came from. */
    InetSocketAddress firstHop() {
        return requireNonNull(firstHop);
    }
}
