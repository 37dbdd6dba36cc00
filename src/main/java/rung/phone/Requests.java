package rung.phone;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import rung.base.Problem;
import rung.sip.Agent;
import rung.sip.Dialog;
import rung.sip.Expectation;
import rung.sip.SipService;
import rung.sip.stack.ServerExchange;
import rung.sip.text.Address;
import rung.trace.Trace;
import rung.wire.FlowId;

/** Sends a phone's requests outside calls, and keeps the subscriptions that they start (RFC 6665). */
@Component
public class Requests {
    private static final int MOST_SUBSCRIPTIONS = 10_000;

    private final SipService sip;
    private final Trace trace;
    private final Map<String, Subscription> byFlow = new HashMap<>();
    private int listed;

    Requests(SipService sip, Trace trace) {
        this.sip = sip;
        this.trace = trace;
    }

    /**
     * Any thread may call.
     *
     * @param to null for the phone's own address, or for OPTIONS and REGISTER its domain
     * @param flow a subscription in whose dialog to send, to refresh or end it
     * @param refresh whether Rung is to keep the subscription up; null to leave that as it is
     */
    public AnyRequest.Sent send(
            Phone phone,
            AnyRequest request,
            @Nullable String to,
            @Nullable String flow,
            @Nullable Boolean refresh,
            Duration timeout) {
        if (Boolean.TRUE.equals(refresh)
                && (!request.method().equals("SUBSCRIBE") || Subscription.asked(request) == 0)) {
            throw Problem.badInput("refresh is for a SUBSCRIBE whose Expires is not 0.");
        }
        if (flow != null && to != null) {
            throw Problem.badInput("Give either to or flow: a request in a subscription goes where its dialog leads.");
        }
        if (flow != null) {
            return sip.loop().call(() -> subscription(phone, flow).command(request, refresh, timeout));
        }
        Agent agent = phone.agent();
        Address address = to == null ? usualTarget(agent, request.method()) : phone.address("to", to);
        boolean register = request.method().equals("REGISTER");
        return sip.loop().call(() -> {
            if (sip.endpoint().overloaded()) {
                throw Problem.limit("Rung is overloaded; try again in a few seconds.");
            }
            if (register) {
                return request.send(Dialog.registering(agent, address.uri(), request.headers()), timeout);
            }
            if (!request.method().equals("SUBSCRIBE") && !request.method().equals("REFER")) {
                return request.send(Dialog.begin(agent, address, address.uri(), request.headers()), timeout);
            }
            if (phone.registration().closed()) {
                throw Problem.conflict("The phone is being deleted, or Rung is stopping.");
            }
            if (Math.max(listed, byFlow.size()) >= MOST_SUBSCRIPTIONS) {
                throw Problem.limit("There are " + MOST_SUBSCRIPTIONS + " subscriptions already.");
            }
            listed++;
            return new Subscription(this, phone, address, request).command(request, refresh, timeout);
        });
    }

    /** Ends a subscription. Any thread may call. */
    public CompletableFuture<Void> unsubscribe(Phone phone, String id) {
        return sip.loop().call(() -> phone.listed(id).stop(Expectation.USUAL.timeout()));
    }

    /** Answers a NOTIFY that belongs to a subscription, and returns whether it does. Loop thread only. */
    public boolean notified(ServerExchange notify) {
        Subscription subscription = byFlow.get(FlowId.of(notify.request().callId()));
        if (subscription == null
                || !subscription.dialog().localTag().equals(notify.request().toTag())) {
            return false;
        }
        if (notify.phone() == null) {
            // Its phone has been deleted, and the 481 tells the notifier to stop (RFC 6665 §4.2.2).
            subscription.close();
            return false;
        }
        subscription.notified(notify);
        return true;
    }

    private Subscription subscription(Phone phone, String flow) {
        Subscription subscription = byFlow.get(flow);
        if (subscription == null
                || !subscription.dialog().agent().identity().name().equals(phone.name())) {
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

    void opened(Subscription subscription) {
        byFlow.put(FlowId.of(subscription.dialog().callId()), subscription);
        trace.hold(subscription.dialog().callId());
    }

    void left(Subscription subscription) {
        byFlow.remove(FlowId.of(subscription.dialog().callId()));
        trace.release(subscription.dialog().callId());
    }

    void unlisted() {
        listed--;
    }
}
