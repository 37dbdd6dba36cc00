package rung.phone;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import rung.sip.Dialog;
import rung.sip.Expectation;
import rung.sip.RequestOutcome;
import rung.sip.net.Link;
import rung.sip.net.Loop;
import rung.sip.net.Received;
import rung.sip.net.Timer;
import rung.sip.stack.ServerExchange;
import rung.sip.text.Address;
import rung.wire.FlowId;
import rung.wire.Header;
import rung.wire.Numbers;

/**
 * What a SUBSCRIBE or REFER began (RFC 6665 §4.1). It lasts until its NOTIFY says so or its time runs out, unless the
 * user has asked for it to be kept up. Loop thread only, but for {@link #view}.
 */
final class Subscription {
    private static final long USUAL_EXPIRES_S = 3600;
    private static final long LONGEST_RETRY_AFTER_S = 3600;
    private static final int LONGEST_RETRY_T1S = 120;
    private static final long SHOWN_AFTER_END_MS = 3_600_000;
    private static final Set<String> FOR_GOOD = Set.of("rejected", "noresource", "invariant"); // §4.1.3

    private final Requests table;
    private final Phone phone;
    private final Loop loop;
    private final Address to;
    private final String id;
    private final @Nullable String event;
    private AnyRequest request;
    private Dialog dialog;
    private boolean live;
    private boolean refresh;
    private boolean everAccepted;
    private boolean notified;
    private boolean routedByNotify;
    private int setbacks;
    private long lapsesAt;
    private long dueAt = Long.MAX_VALUE;
    private Timer due = Timer.NONE;
    private Timer expiry = Timer.NONE;
    private Runnable stopWatching = () -> {};
    private SubscriptionState state = SubscriptionState.PENDING;
    private @Nullable Instant expiresAt;
    private long notifications;
    private @Nullable String detail;
    private volatile @Nullable SubscriptionView view;

    Subscription(Requests table, Phone phone, Address to, AnyRequest request) {
        this.table = table;
        this.phone = phone;
        this.to = to;
        this.request = request;
        loop = phone.agent().sip().loop();
        event = request.method().equals("REFER") ? "refer" : request.headers().value("Event");
        dialog = Dialog.begin(phone.agent(), to, to.uri(), request.headers());
        id = FlowId.of(dialog.callId());
        open();
        phone.listed().put(id, this);
    }

    SubscriptionView view() {
        return requireNonNull(view);
    }

    Dialog dialog() {
        return dialog;
    }

    boolean refreshes() {
        return refresh || state == SubscriptionState.TERMINATED;
    }

    /** Sends a request of the user's. {@code keepUp} is null to leave that as it is; an Expires of 0 ends it. */
    AnyRequest.Sent command(AnyRequest given, @Nullable Boolean keepUp, Duration timeout) {
        if (given.method().equals("SUBSCRIBE")) {
            refresh = asked(given) > 0 && requireNonNullElse(keepUp, refresh);
            request = Boolean.TRUE.equals(keepUp) ? given.from(request) : request;
            show();
        }
        return send(given, timeout);
    }

    /** Unsubscribes (§4.1.2.3). The future fails if the notifier does not agree; Rung lets go all the same. */
    CompletableFuture<Void> stop(Duration timeout) {
        refresh = false;
        unlist();
        if (!live || dialog.source() == null) {
            close();
            return CompletableFuture.completedFuture(null);
        }
        return send(request.unsubscribing(), timeout).outcome().thenAccept(outcome -> {
            if (!outcome.success()) {
                close();
            }
            if (outcome.status() != 481) {
                outcome.expected(null);
            }
        });
    }

    /** The first NOTIFY may overtake the 200 (§4.1.2.4). Those of other forks are answered, and change nothing. */
    void notified(ServerExchange exchange) {
        Received notify = exchange.request();
        exchange.send(exchange.response(200).add("Contact", "<" + dialog.contact(exchange.link()) + ">"));
        if (!notified) {
            notified = true;
            routedByNotify = notify.header("Record-Route") != null;
            dialog = dialog.notifiedBy(notify);
        } else if (Objects.equals(notify.fromTag(), dialog.remoteTag())) {
            dialog.refreshTarget(notify);
        } else {
            return;
        }
        notifications++;
        String said =
                requireNonNullElse(notify.header("Subscription-State"), "").toLowerCase(Locale.ROOT);
        if (said.startsWith("terminated")) {
            String reason = requireNonNullElse(Header.parameter(said, "reason"), "");
            everAccepted = true;
            lost(
                    "The notifier ended it" + (reason.isEmpty() ? "." : " (" + reason + ")."),
                    !FOR_GOOD.contains(reason),
                    Numbers.leading(Header.parameter(said, "retry-after"), 0));
            return;
        }
        state = said.startsWith("pending") ? SubscriptionState.PENDING : SubscriptionState.ACTIVE;
        long expires = Numbers.leading(Header.parameter(said, "expires"), -1);
        if (expires >= 0) {
            lasts(expires);
        }
        show();
    }

    /** Takes no more NOTIFYs and sends nothing more. */
    void close() {
        refresh = false;
        leaveDialog();
        unlist();
    }

    private AnyRequest.Sent send(AnyRequest given, Duration timeout) {
        Dialog used = dialog;
        boolean subscribes = given.method().equals("SUBSCRIBE");
        if (subscribes) {
            due.cancel();
            dueAt = Long.MAX_VALUE;
        }
        AnyRequest.Sent sent = given.send(used, timeout, subscribes ? event : null);
        boolean first = used.source() == null;
        sent.outcome().thenAccept(outcome -> {
            if (live && used.callId().equals(dialog.callId())) {
                answered(given, used, first, outcome);
            }
        });
        return sent;
    }

    private void answered(AnyRequest given, Dialog used, boolean first, RequestOutcome outcome) {
        Received response = outcome.response();
        boolean subscribes =
                first || given.method().equals("SUBSCRIBE") || given.method().equals("REFER");
        if (response == null || !response.success()) {
            if (subscribes || outcome.status() == 481) {
                refused(outcome, first);
            }
            return;
        }
        if (dialog.source() == null) {
            dialog = used.fork(response);
        } else if (first && !routedByNotify && Objects.equals(response.toTag(), dialog.remoteTag())) {
            dialog.revise(response);
        } else if (!first && subscribes) {
            dialog.refreshTarget(response);
        }
        if (subscribes) {
            everAccepted = true;
            setbacks = first ? setbacks : 0;
            detail = null;
            lasts(response.number("Expires", asked(given)));
            watch(requireNonNull(used.latest()));
            show();
        }
    }

    /** An outage is waited out. A refusal is not repeated, since servers ban those who keep trying (§4.1.2.2). */
    private void refused(RequestOutcome outcome, boolean first) {
        int status = outcome.status();
        Received response = outcome.response();
        boolean outage = outcome.outage();
        long retryAfter = response == null ? 0 : response.number("Retry-After", 0);
        String why = requireNonNull(outcome.problem(null)).detail();
        if (first || status == 481 || (refresh && !outage)) {
            lost(why, outage || (status == 481 && !first), retryAfter);
        } else if (refresh) {
            detail = why;
            renewIn(backOffMs(retryAfter));
            show();
        }
    }

    /** The dialog is over. One that is kept up begins again in a new one if it may. */
    private void lost(String why, boolean mayRetry, long retryAfter) {
        if (!refresh || !everAccepted) {
            close();
            return;
        }
        leaveDialog();
        detail = why;
        expiresAt = null;
        refresh = mayRetry;
        state = mayRetry ? SubscriptionState.PENDING : SubscriptionState.TERMINATED;
        due = mayRetry
                ? loop.schedule(backOffMs(retryAfter), this::renew)
                : loop.schedule(SHOWN_AFTER_END_MS, this::close);
        show();
    }

    private void lasts(long seconds) {
        expiry.cancel();
        lapsesAt = loop.now() + seconds * 1000;
        expiresAt = Instant.now().plusSeconds(seconds);
        // With time to spare for the last NOTIFY.
        expiry = loop.schedule(
                seconds * 1000 + phone.agent().sip().endpoint().transactions().lifeMs(),
                () -> lost("It expired.", true, 0));
        if (seconds > 0) {
            renewIn(seconds * ThreadLocalRandom.current().nextInt(650, 800));
        }
    }

    /** NOTIFYs come over the connection, so the notifier must hear of the one that replaces it. */
    private void watch(Link link) {
        stopWatching.run();
        if (!refresh) {
            stopWatching = () -> {};
            return;
        }
        Runnable stopPinging =
                phone.agent().sip().endpoint().transports().keepAlives().keep(link);
        Runnable stopListening = link.onClose(why -> renewIn(backOffMs(0)));
        stopWatching = () -> {
            stopPinging.run();
            stopListening.run();
        };
    }

    /** Never later than it is due already: each NOTIFY tells the time that is left. */
    private void renewIn(long delayMs) {
        if (refresh && loop.now() + delayMs < dueAt) {
            due.cancel();
            dueAt = loop.now() + delayMs;
            due = loop.schedule(delayMs, this::renew);
        }
    }

    private void renew() {
        if (!refresh) {
            return;
        }
        if (!live || loop.now() >= lapsesAt) {
            leaveDialog();
            dialog = Dialog.begin(phone.agent(), to, to.uri(), request.headers());
            open();
        }
        send(request, Expectation.USUAL.timeout());
    }

    private long backOffMs(long retryAfter) {
        long t1s = Math.min(LONGEST_RETRY_T1S, 2L << Math.min(setbacks++, 10));
        return Math.max(
                Math.min(retryAfter, LONGEST_RETRY_AFTER_S) * 1000,
                t1s * phone.agent().sip().t1());
    }

    private void open() {
        live = true;
        notified = false;
        routedByNotify = false;
        state = SubscriptionState.PENDING;
        table.opened(this);
        show();
    }

    private void leaveDialog() {
        due.cancel();
        dueAt = Long.MAX_VALUE;
        expiry.cancel();
        stopWatching.run();
        stopWatching = () -> {};
        if (live) {
            live = false;
            table.left(this);
        }
    }

    private void unlist() {
        if (phone.listed().remove(id) != null) {
            table.unlisted();
        }
    }

    private void show() {
        view = new SubscriptionView(
                id, FlowId.of(dialog.callId()), to.uri(), event, state, refresh, expiresAt, notifications, detail);
    }

    static long asked(AnyRequest request) {
        return Numbers.leading(request.headers().value("Expires"), USUAL_EXPIRES_S);
    }
}
