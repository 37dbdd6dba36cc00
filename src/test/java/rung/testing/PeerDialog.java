package rung.testing;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** A scripted peer's side of a dialog (RFC 3261 §12). Its requests go back the way the dialog came. */
public final class PeerDialog {
    private final ScriptedPeer peer;
    private final PeerMessage origin;
    private final String local;
    private final String remote;
    private final List<String> routes;

    PeerDialog(ScriptedPeer peer, PeerMessage origin) {
        this.peer = peer;
        this.origin = origin;
        this.routes = new ArrayList<>(origin.values("Record-Route"));
        if (origin.isRequest()) {
            local = peer.tagged(origin);
            remote = origin.header("From");
        } else {
            local = origin.header("From");
            remote = origin.header("To");
            Collections.reverse(routes);
        }
    }

    /** A request with the next CSeq. */
    public Draft request(String method) {
        return request(method, peer.lastCseq(origin.callId()) + 1);
    }

    public PeerMessage bye() {
        return request("BYE").send();
    }

    Draft request(String method, long cseq) {
        String target = origin.header("Contact") == null ? PeerMessage.uriIn(remote) : origin.uri("Contact");
        return peer.request(method, target)
                .over(origin)
                .set("Via", peer.via(origin.transport()))
                .set("From", local)
                .set("To", remote)
                .set("Call-ID", origin.callId())
                .set("CSeq", cseq + " " + method)
                .header("Route", routes.toArray());
    }
}
