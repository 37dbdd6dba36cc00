package rung.phone;

import java.time.Duration;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import rung.sip.Agent;
import rung.sip.AwaitedRequest;
import rung.sip.Dialog;
import rung.sip.RequestOutcome;
import rung.sip.net.Link;
import rung.sip.net.Received;
import rung.sip.net.Timer;
import rung.sip.text.Draft;
import rung.sip.text.UserHeaders;
import rung.wire.Header;
import rung.wire.Numbers;
import rung.wire.Party;
import rung.wire.SipUri;

/** One go at making, refreshing or removing a binding, however many REGISTERs it takes (RFC 3261 §10.2). */
final class Binding {
    private static final int MOST_ROUNDS = 4;

    /** {@code granted} is in seconds, and {@code options} includes any interval that the registrar insisted on. */
    record Result(
            RequestOutcome outcome,
            RegisterOptions options,
            String contact,
            long granted,
            @Nullable Link link) {}

    private final Dialog dialog;
    private final UserHeaders headers;
    private final Consumer<Result> done;
    private RegisterOptions options;
    private @Nullable String bound;
    private String contact = "";
    private @Nullable Link way;
    private AwaitedRequest exchange;
    private Timer deadline = Timer.NONE;
    private int rounds;

    /** Starts at once. {@code bound} is the Contact that the registrar may hold from before. */
    Binding(
            Dialog dialog,
            RegisterOptions options,
            UserHeaders headers,
            @Nullable String bound,
            Consumer<Result> done) {
        this.dialog = dialog;
        this.options = options;
        this.headers = headers;
        this.bound = bound;
        this.done = done;
        exchange = send();
    }

    void giveUpAfter(Duration timeout) {
        deadline = dialog.agent().sip().loop().schedule(timeout.toMillis(), () -> {
            abandon();
            finish(RequestOutcome.of(exchange.request(), exchange.request().unanswered()), 0);
        });
    }

    void abandon() {
        deadline.cancel();
        exchange.abandon();
    }

    private AwaitedRequest send() {
        AwaitedRequest next = new AwaitedRequest(dialog, "REGISTER").with(this::compose);
        next.request()
                .headers(removesOwnContact() ? headers.without("Contact") : headers)
                .stateless(options.stateless());
        next.start().thenAccept(this::answered);
        return next;
    }

    /** Both places say the interval, because registrars differ in which they read (RFC 3261 §10.2.1.1). */
    private void compose(Draft register, Link link) {
        way = link;
        contact = contactOn(link);
        register.add("Contact", "<" + contact + ">;expires=" + options.expires());
        if (bound != null && !bound.equals(contact)) {
            register.add("Contact", "<" + bound + ">;expires=0");
        }
        register.add("Expires", Long.toString(options.expires())).add("Allow", Agent.ALLOW);
    }

    private String contactOn(Link link) {
        String own = headers.value("Contact");
        return own == null ? dialog.agent().contact(link) : Party.read(own).uri();
    }

    /** A Contact of the user's own is not repeated as it stands, since its {@code expires} would renew it. */
    private boolean removesOwnContact() {
        String own = headers.value("Contact");
        return options.expires() == 0 && own != null && Numbers.leading(Header.parameter(own, "expires"), 0) > 0;
    }

    private void answered(RequestOutcome outcome) {
        Received response = outcome.response();
        Link link = way;
        if (response == null || link == null || options.expires() == 0) {
            finish(outcome, 0);
            return;
        }
        boolean mayRepeat = ++rounds < MOST_ROUNDS;
        long least = response.number("Min-Expires", 0);
        if (mayRepeat && response.status() == 423 && least > options.expires()) {
            options = options.lasting(least); // RFC 3261 §10.2.8
            exchange = send();
        } else if (mayRepeat && response.success() && !contactOn(link).equals(contact)) {
            // The response showed our public address, so the binding just made leads nowhere.
            bound = contact;
            exchange = send();
        } else {
            finish(outcome, response.success() ? granted(response) : 0);
        }
    }

    /** The 200 lists every device's binding, and only ours counts (RFC 3261 §10.2.4). */
    private long granted(Received ok) {
        long general = ok.number("Expires", options.expires());
        SipUri ours = SipUri.parse(contact);
        for (String binding : ok.message().values("Contact")) {
            SipUri uri = SipUri.parse(Party.read(binding).uri());
            if (uri != null
                    && ours != null
                    && Objects.equals(uri.plainUser(), ours.plainUser())
                    && uri.hostPort().equalsIgnoreCase(ours.hostPort())
                    && Objects.equals(uri.parameter("line"), ours.parameter("line"))) {
                return Numbers.leading(Header.parameter(binding, "expires"), general);
            }
        }
        return general;
    }

    private void finish(RequestOutcome outcome, long granted) {
        deadline.cancel();
        done.accept(new Result(outcome, options, contact, granted, way));
    }
}
