package rung.phone;

import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import rung.base.Problem;
import rung.sip.Agent;
import rung.sip.Dialog;
import rung.sip.SipService;
import rung.sip.net.Received;
import rung.sip.net.Timer;
import rung.sip.stack.ServerExchange;
import rung.sip.text.Address;
import rung.trace.Trace;
import rung.wire.FlowId;
import rung.wire.Header;
import rung.wire.Numbers;

/** Sends a phone's requests outside calls, and keeps the subscriptions that they start (RFC 6665). */
@Component
public class Requests {
    private static final int MOST_SUBSCRIPTIONS = 10_000;
    private static final long USUAL_EXPIRES_S = 3600;

    private final SipService sip;
    private final Trace trace;
    private final Map<String, Subscription> byFlow = new HashMap<>();

    Requests(SipService sip, Trace trace) {
        this.sip = sip;
        this.trace = trace;
    }

    /**
     * Any thread may call.
     *
     * @param to null for the phone's own address, or for OPTIONS and REGISTER its domain
     * @param flow a subscription in whose dialog to send, to refresh or end it
     */
    public AnyRequest.Sent send(
            Phone phone, AnyRequest request, @Nullable String to, @Nullable String flow, Duration timeout) {
        if (flow != null) {
            return sip.loop().call(() -> subscription(phone, flow).send(request, timeout));
        }
        Agent agent = phone.agent();
        Address address = to == null ? usualTarget(agent, request.method()) : phone.address("to", to);
        boolean register = request.method().equals("REGISTER");
        return sip.loop().call(() -> {
            if (sip.endpoint().overloaded()) {
                throw Problem.limit("Rung is overloaded; try again in a few seconds.");
            }
            Dialog dialog = Dialog.begin(agent, register ? agent.address() : address, address.uri(), request.headers());
            if (!request.method().equals("SUBSCRIBE") && !request.method().equals("REFER")) {
                return request.send(dialog, timeout);
            }
            if (byFlow.size() >= MOST_SUBSCRIPTIONS) {
                throw Problem.limit("There are " + MOST_SUBSCRIPTIONS + " subscriptions already.");
            }
            return new Subscription(dialog, request.headers().value("Event")).send(request, timeout);
        });
    }

    /** Answers a NOTIFY that belongs to a subscription, and returns whether it does. Loop thread only. */
    public boolean notified(ServerExchange notify) {
        Subscription subscription = byFlow.get(FlowId.of(notify.request().callId()));
        if (subscription == null
                || !subscription.dialog.localTag().equals(notify.request().toTag())) {
            return false;
        }
        if (notify.phone() == null) {
            // Its phone has been deleted, and the 481 tells the notifier to stop (RFC 6665 §4.2.2).
            subscription.end();
            return false;
        }
        subscription.notified(notify);
        return true;
    }

    private Subscription subscription(Phone phone, String flow) {
        Subscription subscription = byFlow.get(flow);
        if (subscription == null
                || !subscription.dialog.agent().identity().name().equals(phone.name())) {
            throw Problem.conflict("Flow " + flow + " is not a live subscription of " + phone.name() + ".");
        }
        return subscription;
    }

    private static Address usualTarget(Agent agent, String method) {
        return switch (method) {
            case "OPTIONS", "REGISTER" -> new Address(null, agent.domain());
            case "SUBSCRIBE", "PUBLISH" -> agent.address();
            default -> throw Problem.badInput("to is required for " + method + ".");
        };
    }

    /** Lasts until its NOTIFY says so or its time runs out. It is not refreshed unless the user does so. */
    private final class Subscription {
        private final @Nullable String event;
        private Dialog dialog;
        private Timer expiry = Timer.NONE;
        private boolean live = true;

        Subscription(Dialog dialog, @Nullable String event) {
            this.event = event;
            this.dialog = dialog;
            byFlow.put(FlowId.of(dialog.callId()), this);
            trace.hold(dialog.callId());
        }

        AnyRequest.Sent send(AnyRequest request, Duration timeout) {
            Dialog used = dialog;
            AnyRequest.Sent sent = request.send(used, timeout, request.method().equals("SUBSCRIBE") ? event : null);
            sent.outcome().thenAccept(outcome -> {
                Received response = outcome.response();
                if (response != null && response.success()) {
                    dialog = dialog.source() == null ? used.fork(response, response.link()) : dialog;
                    if (request.method().equals("SUBSCRIBE") || request.method().equals("REFER")) {
                        lasts(response.number("Expires", USUAL_EXPIRES_S));
                    }
                } else if (used.source() == null || outcome.status() == 481) {
                    end();
                }
            });
            return sent;
        }

        /** The first NOTIFY may overtake the 200 (RFC 6665 §4.1.2.4). */
        void notified(ServerExchange notify) {
            dialog.refreshTarget(notify.request());
            notify.send(notify.response(200).add("Contact", "<" + dialog.contact(notify.link()) + ">"));
            String state = requireNonNullElse(notify.request().header("Subscription-State"), "");
            long expires = Numbers.leading(Header.parameter(state, "expires"), -1);
            if (state.regionMatches(true, 0, "terminated", 0, 10)) {
                end();
            } else if (expires >= 0) {
                lasts(expires);
            }
        }

        /** With time to spare for the last NOTIFY. */
        private void lasts(long seconds) {
            expiry.cancel();
            if (live) {
                expiry = sip.loop()
                        .schedule(seconds * 1000 + sip.endpoint().transactions().lifeMs(), this::end);
            }
        }

        private void end() {
            if (live) {
                live = false;
                expiry.cancel();
                byFlow.remove(FlowId.of(dialog.callId()));
                trace.release(dialog.callId());
            }
        }
    }
}
