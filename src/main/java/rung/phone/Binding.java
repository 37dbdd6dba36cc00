package rung.phone;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import rung.sip.Agent;
import rung.sip.AwaitedRequest;
import rung.sip.Dialog;
import rung.sip.RequestOutcome;
import rung.sip.Routing;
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
    private static final int SAME_USER = 1;
    private static final int SAME_INSTANCE = 2;
    private static final int SAME = 3;

    /** {@code granted} is in seconds, and {@code options} includes any interval that the registrar insisted on. */
    record Result(
            RequestOutcome outcome,
            RegisterOptions options,
            String contact,
            long granted,
            @Nullable Link link) {
        /** RFC 5626 §6. */
        boolean outbound() {
            return outcome.response() != null && outcome.response().lists("Require", "outbound");
        }

        /** The most seconds between keep-alives; zero if the registrar does not say. */
        long flowTimer() {
            return outbound() ? requireNonNull(outcome.response()).number("Flow-Timer", 0) : 0;
        }
    }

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
    private int written;
    private boolean withRegId = true;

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

    /** Whether a server may have answered: only a response, or a change of server, brings a second REGISTER. */
    boolean heard() {
        return written > 1 || exchange.request().heard();
    }

    void abandon() {
        deadline.cancel();
        exchange.abandon();
    }

    private AwaitedRequest send() {
        AwaitedRequest next = new AwaitedRequest(dialog, "REGISTER").with(this::compose);
        next.request()
                .headers(removesOwnContact() ? headers.without("Contact") : headers)
                .stateless(options.stateless())
                .followDns(options.expires() > 0);
        next.start().thenAccept(this::answered);
        return next;
    }

    /** Both places say the interval, because registrars differ in which they read (RFC 3261 §10.2.1.1). */
    private void compose(Draft register, Link link) {
        written++;
        way = link;
        contact = contactOn(link);
        String instance = dialog.agent().identity().instance();
        String flow = instance == null
                ? ""
                : (withRegId ? ";reg-id=1" : "") + ";+sip.instance=\"<" + instance + ">\""; // RFC 5626 §4.2
        register.add("Contact", "<" + contact + ">" + flow + ";expires=" + options.expires());
        if (instance != null) {
            register.add("Supported", withRegId ? "path, outbound" : "path");
        }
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
        if (response == null || link == null) {
            finish(outcome, 0);
            return;
        }
        Routing routing = dialog.agent().routing();
        if (response.success() && options.expires() > 0) {
            routing.registered(link.target(), response.message().values("Service-Route"));
        } else if (response.success()) {
            routing.unregistered();
        }
        boolean mayRepeat = ++rounds < MOST_ROUNDS;
        long least = response.number("Min-Expires", 0);
        if (mayRepeat
                && response.status() == 439
                && withRegId
                && dialog.agent().identity().instance() != null) {
            withRegId = false; // RFC 5626 §4.2.1
            exchange = send();
        } else if (options.expires() == 0) {
            finish(outcome, 0);
        } else if (mayRepeat && response.status() == 423 && least > options.expires()) {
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

    /**
     * The 200 lists every device's binding, and only ours counts (RFC 3261 §10.2.4). A NAT helper on the way may have
     * rewritten it past knowing. Then the shortest is taken, since a refresh does no harm if it is early.
     */
    private long granted(Received ok) {
        long general = ok.number("Expires", options.expires());
        List<String> bindings = ok.message().values("Contact");
        List<String> ours =
                bindings.stream().filter(binding -> likeness(binding) == SAME).toList();
        if (ours.isEmpty() && bindings.size() == 1) {
            ours = bindings;
        }
        if (!ours.isEmpty()) {
            return Numbers.leading(Header.parameter(ours.get(0), "expires"), general);
        }
        int best = bindings.stream().mapToInt(this::likeness).max().orElse(0);
        long[] candidates = bindings.stream()
                .filter(binding -> likeness(binding) == best)
                .mapToLong(binding -> Numbers.leading(Header.parameter(binding, "expires"), general))
                .filter(seconds -> seconds > 0)
                .toArray();
        boolean stated = ok.header("Expires") != null && (candidates.length != 1 || best == 0);
        return stated ? general : Arrays.stream(candidates).min().orElse(general);
    }

    private int likeness(String binding) {
        String instance = dialog.agent().identity().instance();
        SipUri uri = SipUri.parse(Party.read(binding).uri());
        SipUri ours = SipUri.parse(contact);
        if (uri == null || ours == null || !Objects.equals(uri.plainUser(), ours.plainUser())) {
            return 0;
        }
        if (uri.hostPort().equalsIgnoreCase(ours.hostPort())
                && Objects.equals(uri.parameter("line"), ours.parameter("line"))) {
            return SAME;
        }
        return instance != null && ("<" + instance + ">").equalsIgnoreCase(Header.parameter(binding, "+sip.instance"))
                ? SAME_INSTANCE
                : SAME_USER;
    }

    private void finish(RequestOutcome outcome, long granted) {
        deadline.cancel();
        done.accept(new Result(outcome, options, contact, granted, way));
    }
}
