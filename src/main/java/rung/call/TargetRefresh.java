package rung.call;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import rung.sip.net.Link;
import rung.sip.net.Timer;
import rung.sip.text.UserHeaders;

/**
 * Keeps an established call within the peer's reach. It keeps the call's link alive, and when the connection that our
 * Contact names closes, gives the peer a new Contact (RFC 3261 §12.2.1.1, RFC 5626 §4.3).
 */
final class TargetRefresh {
    private static final int LONGEST_PAUSE_T1S = 120;

    /** {@code perishable} tells whether the URI is of no more use once the link closes. */
    private record Contact(Link link, String uri, boolean perishable) {}

    private final Call call;
    private @Nullable Contact offered;
    private @Nullable Contact known;
    private Runnable stopKeeping = () -> {};
    private Runnable stopWatching = () -> {};
    private Timer pause = Timer.NONE;
    private long since;
    private int setbacks;
    private boolean updateRefused;

    TargetRefresh(Call call) {
        this.call = call;
    }

    /** A message with this Contact is on its way. */
    void offered(Link link, String uri) {
        offered = new Contact(link, uri, call.dialog().agent().namesConnection(link));
    }

    /** Its 2xx came on this link. If only its size took our request over TCP, a proxy still ties the dialog to that. */
    void answeredOn(Link link) {
        Contact contact = requireNonNull(offered);
        if (!contact.link().reliable() && call.dialog().agent().namesConnection(link)) {
            offered(link, contact.uri());
        }
    }

    /** The peer has taken the latest Contact. */
    void accepted() {
        Contact contact = requireNonNull(offered);
        if (known == null || !known.link().equals(contact.link())) {
            stop();
            since = call.loop().now();
            Link kept = contact.link().reliable()
                    ? contact.link()
                    : requireNonNull(call.dialog().source());
            if (kept.open() && (kept.reliable() || !kept.remote().getAddress().isLoopbackAddress())) {
                stopKeeping =
                        call.board.sip.endpoint().transports().keepAlives().keep(kept);
            }
            stopWatching = contact.link().onClose(why -> closed());
        }
        known = contact;
        check();
    }

    /** A refresh of ours was turned down. The method that every peer has gets a try, and an outage is waited out. */
    void refused(String method, boolean outage) {
        if (!outage && method.equals("INVITE")) {
            known = null;
        }
        updateRefused |= !outage;
    }

    /** Refreshes soon if the peer's idea of us is out of date. */
    void check() {
        pause.cancel();
        if (!call.ended() && stale()) {
            long t1s = setbacks == 0 ? 0 : Math.min(LONGEST_PAUSE_T1S, 1L << Math.min(setbacks, 10));
            // Spread out, because every call on a connection loses it at once.
            pause = call.loop()
                    .schedule(t1s * call.t1() + ThreadLocalRandom.current().nextInt(call.t1() / 2), this::refresh);
        }
    }

    void stop() {
        pause.cancel();
        stopWatching.run();
        release();
    }

    private void closed() {
        release();
        setbacks = call.loop().now() - since > (long) LONGEST_PAUSE_T1S * call.t1() ? 0 : setbacks;
        check();
    }

    /** The response to a refresh may itself show that NAT gave the new connection another port. */
    private boolean stale() {
        if (known == null || !known.link().reliable()) {
            return false;
        }
        return known.link().open()
                ? setbacks > 0 && !known.uri().equals(call.dialog().contact(known.link()))
                : known.perishable();
    }

    /** A change that is on its way carries a Contact anyway, and its end leads back here. */
    private void refresh() {
        if (stale() && !call.reinvites().busy()) {
            setbacks++;
            String method = call.peerAllowsUpdate() && !updateRefused ? "UPDATE" : "INVITE";
            call.reinvites()
                    .add(new OutgoingReinvites.Change(
                            method, null, OutgoingReinvites.Purpose.TARGET, UserHeaders.NONE, Command.unwatched(call)));
        }
    }

    private void release() {
        stopKeeping.run();
        stopKeeping = () -> {};
    }
}
