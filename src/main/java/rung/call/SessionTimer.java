package rung.call;

import static java.util.Objects.requireNonNullElse;

import rung.call.view.EndReason;
import rung.call.view.EndedBy;
import rung.sip.SipService;
import rung.sip.net.Received;
import rung.sip.net.Timer;
import rung.sip.stack.ServerExchange;
import rung.sip.text.Draft;
import rung.sip.text.UserHeaders;
import rung.wire.Header;
import rung.wire.Numbers;

/** Refreshes a call, or ends it when the peer stops doing so (RFC 4028). */
final class SessionTimer {
    private static final long LATEST_BYE_MS = 32_000;
    private static final int MOST_RAISES = 4;

    private final Call call;
    private long seconds;
    private long least;
    private String refresher = "";
    private int raises;
    private Timer refresh = Timer.NONE;
    private Timer expiry = Timer.NONE;

    /** {@code seconds} is the interval to ask for; with zero, there is a timer only if the peer wants one. */
    SessionTimer(Call call, long seconds) {
        this.call = call;
        this.seconds = seconds;
    }

    /** Answers 422 if the request asks for too short an interval (§9), and returns whether it did. */
    static boolean refuseIfTooShort(ServerExchange exchange, SipService sip) {
        long shortest = sip.settings().minSessionExpires().toSeconds();
        if (exchange.request().number("Session-Expires", shortest) < shortest && supported(exchange.request())) {
            exchange.send(exchange.response(422).add("Min-SE", Long.toString(shortest)));
        }
        return exchange.answered();
    }

    /** Takes the interval from the user's headers, and returns the others: a 422 must be able to change it. */
    UserHeaders takeFrom(UserHeaders headers) {
        String asked = headers.value("Session-Expires");
        if (asked == null || Numbers.leading(asked, 0) == 0) {
            return headers;
        }
        seconds = Numbers.leading(asked, 0);
        least = Numbers.leading(headers.value("Min-SE"), least);
        refresher = requireNonNullElse(Header.parameter(asked, "refresher"), "");
        return headers.without("Session-Expires", "Min-SE");
    }

    /** Adds the interval that we want to an INVITE or UPDATE. */
    void ask(Draft request) {
        if (seconds > 0) {
            request.add("Session-Expires", seconds + (refresher.isEmpty() ? "" : ";refresher=" + refresher));
        }
        if (least > 0) {
            request.add("Min-SE", Long.toString(least));
        }
    }

    /** Takes a 422, and returns whether another try is worth it (§7.3). */
    boolean raise(Received tooSmall) {
        long wanted = tooSmall.number("Min-SE", 0);
        if (wanted <= seconds || ++raises > MOST_RAISES) {
            return false;
        }
        seconds = wanted;
        least = wanted;
        return true;
    }

    /** Takes the 2xx to our request. If the peer knows no timers but we asked for one, we keep it alone (§7.2). */
    void agreed(Received ok) {
        String header = ok.header("Session-Expires");
        if (header != null) {
            start(floored(Numbers.leading(header, 0)), !"uas".equalsIgnoreCase(Header.parameter(header, "refresher")));
        } else {
            start(supported(ok) ? 0 : seconds, true);
        }
    }

    /** Settles the timer for the peer's request, in our 2xx (§9). */
    void accept(Received request, Draft ok) {
        String header = request.header("Session-Expires");
        long own = call.phone.account().sessionExpires();
        least = Math.max(least, request.number("Min-SE", 0));
        long asked = Numbers.leading(header, -1);
        long interval = asked >= 0 ? floored(asked) : own == 0 ? 0 : Math.max(own, least);
        if (interval == 0) {
            start(0, false);
            return;
        }
        boolean supported = supported(request);
        boolean byUs = !supported || (header != null && "uas".equalsIgnoreCase(Header.parameter(header, "refresher")));
        ok.add("Session-Expires", interval + ";refresher=" + (byUs ? "uas" : "uac"));
        if (supported) {
            ok.add("Require", "timer");
        }
        start(interval, byUs);
    }

    /** A peer that cannot be sent a 422 is held to the floor all the same. Only the user may ask for less. */
    private long floored(long interval) {
        long floor = call.board.sip.settings().minSessionExpires().toSeconds();
        return interval == 0 ? 0 : Math.max(interval, seconds > 0 ? Math.min(seconds, floor) : floor);
    }

    void stop() {
        refresh.cancel();
        expiry.cancel();
    }

    private void start(long interval, boolean byUs) {
        stop();
        seconds = interval;
        raises = 0;
        refresher = byUs ? "uac" : "uas";
        if (interval == 0) {
            return;
        }
        long ms = interval * 1000;
        if (byUs) {
            refresh = call.loop().schedule(ms / 2, () -> {
                // Should this one be refused, there is time for another, by the method that every peer has.
                refresh = call.loop().schedule(ms / 4, () -> refresh("INVITE"));
                refresh(call.peerAllowsUpdate() ? "UPDATE" : "INVITE");
            });
        }
        // §10: the side that waits hangs up a little early, before a proxy has forgotten the call.
        expiry = call.loop().schedule(byUs ? ms : ms - Math.min(LATEST_BYE_MS, ms / 3), () -> {
            Hangup.abort(call, EndedBy.TIMEOUT, EndReason.SESSION_EXPIRED, "Session timer expired");
        });
    }

    /** A change that is on its way refreshes the session anyway. */
    private void refresh(String method) {
        if (!call.reinvites().busy()) {
            call.reinvites()
                    .add(new OutgoingReinvites.Change(
                            method, null, OutgoingReinvites.Purpose.TIMER, UserHeaders.NONE, Command.unwatched(call)));
        }
    }

    private static boolean supported(Received message) {
        return message.lists("Supported", "timer") || message.lists("Require", "timer");
    }
}
