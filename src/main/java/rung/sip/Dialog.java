package rung.sip;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import rung.base.Fault;
import rung.base.Hosts;
import rung.sip.net.Link;
import rung.sip.net.Received;
import rung.sip.net.Target;
import rung.sip.text.Address;
import rung.sip.text.Draft;
import rung.sip.text.Tokens;
import rung.sip.text.UserHeaders;
import rung.wire.Party;
import rung.wire.SipUri;
import rung.wire.Transport;

/**
 * What one request after another to the same party has in common (RFC 3261 §12). Before a response gives it a remote
 * tag it is not yet a dialog, and its requests go to the phone's first hop.
 */
public final class Dialog {
    private final Agent agent;
    private final String callId;
    private final String localTag;
    private final String local;
    private final String remote;
    private final @Nullable String remoteTag;
    private String target;
    private List<String> routes = List.of();
    private @Nullable Link source;
    private boolean askedBySips;
    private long localCseq;
    private long remoteCseq = -1;

    /** {@code local} and {@code remote} are whole From and To values, tags included. */
    private Dialog(
            Agent agent,
            String callId,
            String localTag,
            String local,
            String remote,
            @Nullable String remoteTag,
            String target) {
        this.agent = agent;
        this.callId = callId;
        this.localTag = localTag;
        this.local = local;
        this.remote = remote;
        this.remoteTag = remoteTag;
        this.target = target;
    }

    /** A new Call-ID and tag, for a request that starts something. */
    public static Dialog begin(Agent agent, Address to, String requestUri, UserHeaders headers) {
        String tag = Tokens.tag(agent.identity().name());
        String from = requireNonNullElse(headers.from(), agent.address()).header() + ";tag=" + tag;
        Address shown = requireNonNullElse(headers.to(), new Address(to.display(), withoutHeaders(to.uri())));
        return new Dialog(agent, Tokens.callId(), tag, from, shown.header(), null, withoutHeaders(requestUri));
    }

    /** The callee's side: the route set in the order that it came (RFC 3261 §12.1.1). */
    public static Dialog answering(Agent agent, Received request, Link link, String localTag) {
        String local = request.toTag() == null ? request.to() + ";tag=" + localTag : request.to();
        Dialog dialog = new Dialog(
                agent,
                request.callId(),
                localTag,
                local,
                request.from(),
                request.fromTag(),
                Party.read(request.from()).uri());
        dialog.routes = List.copyOf(request.message().values("Record-Route"));
        dialog.source = link;
        dialog.remoteCseq = request.cseq();
        dialog.askedBySips = link.transport() == Transport.TLS && isSips(request.requestUri());
        dialog.refreshTarget(request);
        return dialog;
    }

    /** The caller's side, from nothing but a response to one of our requests. */
    public static Dialog answeredBy(Agent agent, Received response) {
        Dialog dialog = new Dialog(
                agent,
                response.callId(),
                requireNonNullElse(response.fromTag(), ""),
                response.from(),
                response.to(),
                response.toTag(),
                Party.read(response.to()).uri());
        dialog.localCseq = response.cseq();
        dialog.confirm(response, response.link());
        return dialog;
    }

    /** The dialog that a response to one of this one's requests creates. {@code link} carried the request. */
    public Dialog fork(Received response, Link link) {
        Dialog dialog = new Dialog(agent, callId, localTag, local, response.to(), response.toTag(), target);
        dialog.localCseq = localCseq;
        dialog.askedBySips = isSips(target);
        dialog.confirm(response, link);
        return dialog;
    }

    /** Takes the route set, reversed, and the target from a response (RFC 3261 §12.1.2, §13.2.2.4). */
    public void confirm(Received response, Link link) {
        List<String> recorded = new ArrayList<>(response.message().values("Record-Route"));
        Collections.reverse(recorded);
        routes = List.copyOf(recorded);
        source = link;
        refreshTarget(response);
    }

    /** RFC 3261 §12.2: a re-INVITE or UPDATE, or its 2xx, may move the far end. */
    public void refreshTarget(Received message) {
        String contact = message.contact();
        if (contact != null && SipUri.parse(contact) != null) {
            target = withoutHeaders(contact);
        }
    }

    /** Sends the next request elsewhere, after a redirect. */
    public void retarget(String uri) {
        target = withoutHeaders(uri);
    }

    /** Notes a request in this dialog. Returns false if it is out of order (RFC 3261 §12.2.2). */
    public boolean accept(Received request) {
        if (request.cseq() < remoteCseq) {
            return false;
        }
        remoteCseq = request.cseq();
        if (request.link().reliable() && source != null && !source.open()) {
            source = request.link();
        }
        return true;
    }

    public Agent agent() {
        return agent;
    }

    public String callId() {
        return callId;
    }

    public String localTag() {
        return localTag;
    }

    public @Nullable String remoteTag() {
        return remoteTag;
    }

    public String localUri() {
        return Party.read(local).uri();
    }

    public String remoteUri() {
        return Party.read(remote).uri();
    }

    public String target() {
        return target;
    }

    /** Our Contact URI, which is {@code sips:} if the next hop's is (RFC 3261 §8.1.1.8, §12.1.1). */
    public String contact(Link link) {
        boolean secure = link.transport() == Transport.TLS
                && (askedBySips
                        || isSips(
                                routes.isEmpty()
                                        ? target
                                        : Party.read(routes.get(0)).uri()));
        return agent.contact(link, secure);
    }

    /** The link on which the dialog was set up; null before it is one. */
    public @Nullable Link source() {
        return source;
    }

    /** Acknowledges a 2xx, which no transaction does (RFC 3261 §13.2.2.4). Returns the action that does so again. */
    public Runnable acknowledge(long cseq, Consumer<Draft> compose) {
        String branch = Tokens.branch();
        Consumer<Link> send = link -> {
            Draft ack = draft("ACK", cseq, agent.via(link, branch));
            compose.accept(ack);
            agent.sip()
                    .endpoint()
                    .transactions()
                    .sendOnce(ack, link, agent.identity().name());
        };
        // With no way to send it, the peer's repeated 2xx and its BYE tell the story.
        Runnable ack = () -> nextHops(targets -> agent.connect(targets.get(0), send, fault -> {}), fault -> {});
        ack.run();
        return ack;
    }

    long nextCseq() {
        return ++localCseq;
    }

    /** With a strict router first, its URI is the Request-URI and the target goes last (RFC 3261 §12.2.1.1). */
    String requestUri() {
        return strict() ? Party.read(routes.get(0)).uri() : target;
    }

    Draft draft(String method, long cseq, String via) {
        Draft draft = Draft.request(method, requestUri()).add("Via", via);
        if (strict()) {
            draft.addAll("Route", routes.subList(1, routes.size())).add("Route", "<" + target + ">");
        } else {
            draft.addAll("Route", routes);
        }
        return draft.add("Max-Forwards", "70")
                .add("From", local)
                .add("To", remote)
                .add("Call-ID", callId)
                .add("CSeq", cseq + " " + method);
    }

    void nextHops(Consumer<List<Target>> found, Consumer<Fault> failed) {
        Link link = source;
        if (link == null) {
            agent.locate(target, found, failed);
            return;
        }
        List<Target> back = List.of(link.target());
        SipUri hop = SipUri.parse(
                routes.isEmpty() ? target : Party.read(routes.get(0)).uri());
        if (hop == null || (link.reliable() && (link.open() || !link.accepted()))) {
            found.accept(back);
            return;
        }
        agent.locate(
                hop,
                requireNonNullElse(hop.transport(), link.transport()),
                targets -> found.accept(leadsThere(targets, link) ? targets : back),
                fault -> found.accept(back));
    }

    /**
     * A peer behind NAT names an address that does not lead to it, and of several servers only the one that we spoke
     * to may know the dialog. In both cases the packets' source is the better guess.
     */
    private static boolean leadsThere(List<Target> targets, Link source) {
        return !targets.contains(source.target())
                && Hosts.sameScope(
                        targets.get(0).address().getAddress(), source.remote().getAddress());
    }

    private static boolean isSips(String uri) {
        return uri.regionMatches(true, 0, "sips:", 0, 5);
    }

    private boolean strict() {
        SipUri first =
                routes.isEmpty() ? null : SipUri.parse(Party.read(routes.get(0)).uri());
        return first != null && first.parameter("lr") == null;
    }

    /** A URI's headers have no place in a request line or in To (RFC 3261 §19.1.1). */
    private static String withoutHeaders(String uri) {
        SipUri parsed = uri.indexOf('?') < 0 ? null : SipUri.parse(uri);
        return parsed == null ? uri : parsed.withHeaders("").toString();
    }
}
