package rung.lab;

import static java.util.Objects.requireNonNullElse;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import rung.base.Hosts;
import rung.media.MediaSession;
import rung.media.dtmf.DtmfInfo;
import rung.media.sdp.SdpException;
import rung.sip.Endpoint;
import rung.sip.net.Link;
import rung.sip.net.Received;
import rung.sip.net.Timer;
import rung.sip.stack.ClientExchange;
import rung.sip.stack.Retransmitter;
import rung.sip.stack.ServerExchange;
import rung.sip.text.Draft;
import rung.sip.text.Tokens;
import rung.wire.Party;

/** A call that the lab answers. It sends back the digits that it gets by INFO. */
final class LabCall {
    private static final long LONGEST_MS = 4 * 3_600_000;

    private final Endpoint endpoint;
    private final MediaSession media;
    private final String contact;
    private final boolean deafToAck;
    private final Runnable forget;
    private final Link link;
    private final String callId;
    private final String local;
    private final String remote;
    private final String target;
    private final Timer deadline;
    private @Nullable Retransmitter retransmitter;
    private boolean offered;
    private long cseq;

    LabCall(
            Endpoint endpoint,
            ServerExchange invite,
            MediaSession media,
            String contact,
            boolean deafToAck,
            Runnable forget) {
        this.deafToAck = deafToAck;
        this.endpoint = endpoint;
        this.media = media;
        this.contact = contact;
        this.forget = forget;
        Received request = invite.request();
        link = invite.link();
        callId = request.callId();
        local = request.to() + ";tag=" + invite.localTag();
        remote = request.from();
        target = requireNonNullElse(request.contact(), Party.read(remote).uri());
        deadline = endpoint.loop().schedule(LONGEST_MS, this::hangUp);
    }

    /** Answers the first INVITE, a re-INVITE or an UPDATE. */
    void answer(ServerExchange exchange) {
        Received request = exchange.request();
        boolean invite = request.method().equals("INVITE");
        boolean first = request.toTag() == null;
        String offer = request.message().sdp();
        Draft ok = exchange.response(200).add("Contact", contact);
        try {
            if (offer != null) {
                ok.sdp(media.answer(offer, link.local().getAddress(), false));
            } else if (invite) {
                ok.sdp(media.offer(link.local().getAddress(), false));
            }
        } catch (SdpException e) {
            exchange.send(exchange.response(488).warn(305, String.valueOf(e.getMessage())));
            if (first) {
                end();
            }
            return;
        }
        if (first) {
            exchange.respond(100);
            exchange.send(exchange.response(180).add("Contact", contact));
        }
        if (invite) {
            stopRepeating();
            offered = offer == null;
            retransmitter = exchange.sendReliably(ok, this::hangUp);

        } else {
            exchange.send(ok);
        }
    }

    /** Returns false for a method that has nothing to do with the call. */
    boolean serve(ServerExchange exchange) {
        Received request = exchange.request();
        switch (request.method()) {
            case "INVITE", "UPDATE" -> answer(exchange);
            case "BYE" -> {
                exchange.respond(200);
                end();
            }
            case "INFO" -> {
                exchange.respond(200);
                Character key = DtmfInfo.digit(
                        request.header("Content-Type"), request.message().bodyText());
                if (key != null) {
                    send("INFO", info -> info.body(DtmfInfo.CONTENT_TYPE, DtmfInfo.body(key)));
                }
            }
            default -> {
                return false;
            }
        }
        return true;
    }

    void acknowledged(Received ack) {
        if (deafToAck) {
            return;
        }
        stopRepeating();
        String answer = offered ? ack.message().sdp() : null;
        offered = false;
        try {
            if (answer != null) {
                media.acceptAnswer(answer);
            }
        } catch (SdpException e) {
            hangUp();
        }
    }

    private void hangUp() {
        send("BYE", bye -> {});
        end();
    }

    private void send(String method, Consumer<Draft> compose) {
        ClientExchange.Head head = new ClientExchange.Head(method, target, Tokens.branch(), callId, ++cseq);
        String sentBy = Hosts.format(link.local());
        Draft request = Draft.request(method, target)
                .add("Via", "SIP/2.0/" + link.transport() + " " + sentBy + ";branch=" + head.branch())
                .add("Max-Forwards", "70")
                .add("From", local)
                .add("To", remote)
                .add("Call-ID", callId)
                .add("CSeq", cseq + " " + method);
        compose.accept(request);
        new ClientExchange(endpoint.transactions(), head, request, link, "lab", ClientExchange.DEAF)
                .send(request.bytes(), false);
    }

    private void end() {
        stopRepeating();
        deadline.cancel();
        media.close();
        forget.run();
    }

    private void stopRepeating() {
        if (retransmitter != null) {
            retransmitter.cancel();
        }
    }
}
