package rung.phone;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import rung.base.Problem;
import rung.sip.Agent;
import rung.sip.Dialog;
import rung.sip.Expectation;
import rung.sip.RequestOutcome;
import rung.sip.net.Link;
import rung.sip.net.Loop;
import rung.sip.net.Received;
import rung.sip.net.Timer;
import rung.sip.text.UserHeaders;
import rung.trace.Trace;
import rung.wire.FlowId;

/** Keeps one phone registered: refreshes in time, and comes back after an outage. Loop thread only. */
final class Registration {
    private static final int FIRST_RETRY_T1S = 2;
    private static final int LONGEST_RETRY_T1S = 120;
    private static final long LONGEST_RETRY_AFTER_S = 3600;

    /** Hears of each change, and of what the next start should do. */
    interface Listener {
        void changed(RegistrationView view);

        void wanted(@Nullable RegisterOptions options);
    }

    private record Waiter(
            CompletableFuture<Void> command, @Nullable Integer expect) {}

    private final Agent agent;
    private final Loop loop;
    private final Trace trace;
    private final List<Waiter> waiters = new ArrayList<>(0);
    private Listener listener;
    private RegistrationView view = RegistrationView.plain(RegistrationState.UNREGISTERED, null);
    private @Nullable Dialog dialog;
    private @Nullable Binding binding;
    private RegisterOptions options = RegisterOptions.USUAL;
    private UserHeaders headers = UserHeaders.NONE;
    private boolean wanted;
    private @Nullable String bound;
    private Timer next = Timer.NONE;
    private Timer ping = Timer.NONE;
    private Runnable releaseLink = () -> {};
    private int setbacks;
    private @Nullable CompletableFuture<Void> closing;

    Registration(Agent agent, Trace trace, Listener listener) {
        this.agent = agent;
        this.trace = trace;
        this.listener = listener;
        loop = agent.sip().loop();
        // The server that takes over must learn of the phone, or it refuses its calls.
        agent.routing().onRegistrarSilent(() -> {
            if (binding == null && wanted && view.state() == RegistrationState.REGISTERED) {
                attempt(false);
            }
        });
    }

    RegistrationView view() {
        return view;
    }

    boolean closed() {
        return closing != null;
    }

    /** Registers, or with an expires of zero unregisters. A later command takes over from an earlier one. */
    CompletableFuture<Void> command(RegisterOptions asked, Expectation expectation) {
        if (closed()) {
            throw Problem.conflict("The phone is being deleted, or Rung is stopping.");
        }
        UserHeaders checked = UserHeaders.read(asked.headers(), agent.identity().address());
        if ((asked.expires() == 0) != (options.expires() == 0)) {
            Problem overtaken = Problem.conflict("A later command changed the registration before this one ended.");
            takeWaiters().forEach(waiter -> waiter.command().completeExceptionally(overtaken));
        }
        if (asked.expires() == 0) {
            wanted = false;
            listener.wanted(null);
        } else if (view.state() != RegistrationState.REGISTERED) {
            endFlow();
        }
        boolean namesParties = asked.expires() > 0 || checked.from() != null || checked.to() != null;
        if (dialog != null
                && namesParties
                && !(Objects.equals(checked.from(), headers.from()) && Objects.equals(checked.to(), headers.to()))) {
            // From and To are fixed for a Call-ID. The binding of an earlier address is left to expire.
            endFlow();
        }
        options = asked;
        headers = checked;
        Waiter waiter = new Waiter(new CompletableFuture<>(), expectation.expect());
        waiters.add(waiter);
        attempt(true).giveUpAfter(expectation.timeout());
        return waiter.command();
    }

    CompletableFuture<Void> unregister(Expectation expectation) {
        return command(options.lasting(0), expectation);
    }

    /** Registers with nobody waiting, and keeps trying while the server is away. */
    void resume(RegisterOptions stored) {
        if (dialog == null && !closed()) {
            headers = UserHeaders.read(stored.headers(), agent.identity().address());
            options = stored;
            wanted = true;
            attempt(true);
        }
    }

    /** Forgets a first REGISTER that nobody has answered. Its server is most likely the mistake that is being corrected. */
    void dropUnanswered() {
        if (bound == null && binding != null && !binding.heard()) {
            stop();
        }
    }

    /** Removes any binding and reports nothing more. The future never fails. */
    CompletableFuture<Void> close(Duration timeout) {
        if (closing == null) {
            closing = removeBinding(timeout);
        }
        return closing;
    }

    private CompletableFuture<Void> removeBinding(Duration timeout) {
        listener = new Listener() {
            @Override
            public void changed(RegistrationView view) {}

            @Override
            public void wanted(@Nullable RegisterOptions options) {}
        };
        // After a failed refresh the registrar may still hold the binding.
        if (bound != null || (binding != null && view.state() == RegistrationState.REGISTERING)) {
            return unregister(new Expectation(timeout, null)).exceptionally(failure -> null);
        }
        stop();
        endFlow();
        Problem closed = Problem.conflict("The phone was replaced or deleted before this command ended.");
        takeWaiters().forEach(waiter -> waiter.command().completeExceptionally(closed));
        return CompletableFuture.completedFuture(null);
    }

    private Binding attempt(boolean announce) {
        stop();
        if (dialog == null) {
            dialog = Dialog.registering(agent, agent.domain(), headers);
            trace.hold(dialog.callId());
        }
        if (announce && options.expires() > 0 && view.state() != RegistrationState.REGISTERED) {
            show(RegistrationView.plain(RegistrationState.REGISTERING, FlowId.of(dialog.callId())));
        }
        binding = new Binding(dialog, options, headers, bound, this::finished);
        return binding;
    }

    private void finished(Binding.Result result) {
        binding = null;
        RequestOutcome outcome = result.outcome();
        Problem problem = outcome.problem(null);
        Problem.Sip sip = new Problem.Sip(outcome.status(), null, outcome.flow(), null);
        boolean nothingGranted = problem == null && options.expires() > 0 && result.granted() == 0;
        if (nothingGranted) {
            problem = new Problem(
                    Problem.Kind.REFUSED, "The registrar accepted the REGISTER but granted 0 seconds.", sip);
        }
        if (problem != null) {
            failed(outcome, problem.detail());
        } else if (options.expires() == 0) {
            bound = null;
            endFlow();
            show(RegistrationView.plain(RegistrationState.UNREGISTERED, outcome.flow()));
        } else {
            registered(result);
        }
        for (Waiter waiter : takeWaiters()) {
            Problem theirs = nothingGranted ? problem : outcome.problem(waiter.expect());
            if (theirs == null) {
                waiter.command().complete(null);
            } else {
                waiter.command().completeExceptionally(theirs);
            }
        }
    }

    private void registered(Binding.Result result) {
        options = result.options();
        bound = result.contact();
        wanted = true;
        listener.wanted(options);
        // Spread out, so that phones that registered together do not all refresh together.
        long refreshMs = result.granted() * ThreadLocalRandom.current().nextInt(650, 800);
        next = loop.schedule(refreshMs, () -> attempt(false));
        keep(requireNonNull(result.link()), result.flowTimer());
        show(RegistrationView.registered(
                result.granted(),
                result.contact(),
                result.outcome(),
                agent.routing().serviceRoute(),
                result.outbound()));
    }

    /** Calls arrive over the connection, so losing it means registering again (RFC 5626 §4.5). */
    private void keep(Link link, long flowTimer) {
        if (flowTimer > 0) {
            pingWithin(link, flowTimer);
        }
        long since = loop.now();
        Runnable stopPinging = agent.sip().endpoint().transports().keepAlives().keep(link);
        Runnable stopWatching = link.onClose(why -> {
            stop();
            setbacks =
                    loop.now() - since > (long) LONGEST_RETRY_T1S * agent.sip().t1() ? 0 : setbacks;
            next = loop.schedule(backOffMs(), () -> attempt(false));
        });
        if (!link.reliable() || view.state() != RegistrationState.REGISTERED) {
            setbacks = 0;
        }
        releaseLink = () -> {
            stopPinging.run();
            stopWatching.run();
        };
    }

    /** The registrar may ask for keep-alives more often than the setting sends them (RFC 5626 §4.4). */
    private void pingWithin(Link link, long seconds) {
        long usualMs = agent.sip().settings().keepAlive().toMillis();
        if (usualMs > seconds * 800) {
            ping = loop.schedule(seconds * 800, () -> {
                link.ping();
                pingWithin(link, seconds);
            });
        }
    }

    /** An outage is waited out. A refusal is not repeated, since servers ban those who keep trying a wrong password. */
    private void failed(RequestOutcome outcome, String detail) {
        int status = outcome.status();
        if (wanted && (status == 0 || status == 408 || status == 480 || status / 100 == 5)) {
            Received response = outcome.response();
            long asked = response == null ? 0 : Math.min(response.number("Retry-After", 0), LONGEST_RETRY_AFTER_S);
            long waitMs = Math.max(asked * 1000, backOffMs());
            next = loop.schedule(waitMs, () -> attempt(false));
            show(RegistrationView.failed(outcome, detail, Instant.now().plusMillis(waitMs)));
        } else {
            wanted = false;
            listener.wanted(null);
            agent.routing().refused();
            endFlow();
            show(RegistrationView.failed(outcome, detail, null));
        }
    }

    private long backOffMs() {
        long t1s = Math.min(LONGEST_RETRY_T1S, (long) FIRST_RETRY_T1S << Math.min(setbacks++, 10));
        return t1s * agent.sip().t1() * ThreadLocalRandom.current().nextInt(75, 101) / 100;
    }

    private void stop() {
        next.cancel();
        ping.cancel();
        releaseLink.run();
        releaseLink = () -> {};
        if (binding != null) {
            binding.abandon();
            binding = null;
        }
    }

    /** Refreshes share a Call-ID (RFC 3261 §10.2); a fresh start is a flow of its own. */
    private void endFlow() {
        if (dialog != null) {
            trace.release(dialog.callId());
            dialog = null;
        }
    }

    private List<Waiter> takeWaiters() {
        List<Waiter> taken = List.copyOf(waiters);
        waiters.clear();
        return taken;
    }

    private void show(RegistrationView changed) {
        view = changed;
        listener.changed(changed);
    }
}
