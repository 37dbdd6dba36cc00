package rung.diagnosis;

import java.net.InetAddress;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rung.base.Fault;
import rung.base.Hosts;
import rung.diagnosis.Finding.Severity;
import rung.wire.HostPort;
import rung.wire.Party;
import rung.wire.Traced;
import rung.wire.Transport;
import rung.wire.Uri;
import rung.wire.Via;

/** Addresses in messages that are not where the messages come from: {@code behind-nat}, {@code unreachable-contact}. */
final class AddressRules {
    private AddressRules() {}

    static void examine(ExaminedFlow flow) {
        for (ObservedTransaction transaction : flow.transactions) {
            Traced fromPeer = transaction.ours ? transaction.answer : transaction.request;
            if (fromPeer == null) {
                continue;
            }
            if (!transaction.inDialog() && !flow.has("behind-nat")) {
                nat(flow, transaction, fromPeer);
            }
            if (transaction.method.equals("INVITE") && transaction.succeeded() && !transaction.inDialog()) {
                contact(flow, transaction, fromPeer);
            }
        }
    }

    /** A server notes in our Via where it saw the request come from (RFC 3261 §18.2.1, RFC 3581). */
    private static void nat(ExaminedFlow flow, ObservedTransaction transaction, Traced fromPeer) {
        Via via = Via.top(fromPeer.message());
        HostPort sentBy = via.sentBy();
        InetAddress written = Hosts.literal(sentBy.host());
        if (written == null) {
            return;
        }
        if (!transaction.ours) {
            if (!written.equals(fromPeer.capture().remote().getAddress()) && Hosts.isPrivate(written)) {
                flow.report(
                        "behind-nat",
                        "peer",
                        Severity.INFO,
                        fromPeer,
                        "The peer writes " + sentBy + " in Via, but its " + transaction.method + " came from "
                                + transaction.peer() + ".",
                        "It is behind NAT or has several addresses, so those in its Contact and SDP may be out of"
                                + " reach too. If the BYE or the audio goes missing, set its external address.");
            }
            return;
        }
        Map<String, String> parameters = via.parameters();
        String host = parameters.getOrDefault("received", sentBy.bareHost());
        String rport = parameters.getOrDefault("rport", "");
        InetAddress seen = Hosts.literal(host);
        // A connection's source port is not the listening port, with or without NAT.
        boolean otherPort = fromPeer.capture().transport() == Transport.UDP
                && rport.matches("[0-9]{1,5}")
                && Integer.parseInt(rport) != via.port();
        if (seen != null && (!seen.equals(written) || otherPort)) {
            flow.report(
                    "behind-nat",
                    "us",
                    Severity.INFO,
                    fromPeer,
                    transaction.phone() + " sent from " + sentBy + ", and " + transaction.peer()
                            + " saw the request come"
                            + " from "
                            + FindingText.address(host, rport.matches("[0-9]{1,5}") ? Integer.valueOf(rport) : null)
                            + ".",
                    "Rung is behind NAT. That works if the server answers to where packets come from, for SIP and for"
                            + " RTP. If incoming calls, ACKs or audio go missing, set rung.sip.advertised-address to "
                            + host + " and forward the SIP port and rung.rtp.ports.");
        }
    }

    private static void contact(ExaminedFlow flow, ObservedTransaction invite, Traced fromPeer) {
        List<String> contacts = fromPeer.message().values("Contact");
        // With a route set, reaching the Contact is the last proxy's business.
        if (contacts.isEmpty() || fromPeer.message().header("Record-Route") != null) {
            return;
        }
        String contact = Party.read(contacts.get(0)).uri();
        HostPort place = Uri.read(contact).hostPort();
        InetAddress named = place == null ? null : Hosts.literal(place.host());
        InetAddress source = fromPeer.capture().remote().getAddress();
        String failure = failure(flow, invite, fromPeer);
        if (failure == null && (named == null || !Hosts.outOfReach(named, source) || reached(flow, invite))) {
            return;
        }
        String origin = FindingText.address(fromPeer.capture().remote());
        flow.report(
                "unreachable-contact",
                invite.phone(),
                failure == null ? Severity.WARNING : Severity.ERROR,
                fromPeer,
                "The peer's message came from " + origin + ", but its Contact is " + FindingText.quote(contact)
                        + (failure == null ? ", which means something only in its own network." : ", and " + failure),
                "With no Record-Route, the ACK, re-INVITEs and the BYE go straight to the Contact. Set the peer's"
                        + " external address so that it names " + origin + ", or have the proxy in front of it"
                        + " record-route and correct Contact for NAT.");
    }

    /** What went wrong with our requests to the Contact, if it is elsewhere than the peer that we heard from. */
    private static @Nullable String failure(ExaminedFlow flow, ObservedTransaction invite, Traced fromPeer) {
        if (invite.ack != null
                && invite.repeatsAfterAck() >= RetransmissionRules.PERSISTENT
                && elsewhere(invite.ack, fromPeer)) {
            return "the ACK sent there did not arrive.";
        }
        for (ObservedTransaction later : flow.transactions) {
            if (withinCall(later, invite)
                    && later.answer == null
                    && later.provisional == null
                    && elsewhere(later.request, fromPeer)
                    && (flow.commandFailed() || flow.olderThan(later.request, 8))) {
                return "the " + later.method + " sent there got no response.";
            }
        }
        boolean unsent = flow.evidence.faults().stream().anyMatch(fault -> fault.kind() != Fault.Kind.NO_RESPONSE);
        return unsent && !reached(flow, invite) ? "a request to it could not be sent." : null;
    }

    private static boolean reached(ExaminedFlow flow, ObservedTransaction invite) {
        return flow.transactions.stream().anyMatch(later -> withinCall(later, invite) && later.answer != null);
    }

    private static boolean withinCall(ObservedTransaction later, ObservedTransaction invite) {
        return later.ours && later.inDialog() && later.phone().equals(invite.phone());
    }

    private static boolean elsewhere(Traced sent, Traced fromPeer) {
        return !sent.capture().remote().equals(fromPeer.capture().remote());
    }
}
