package rung.phone;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import rung.sip.Agent;
import rung.sip.Dialog;
import rung.sip.RequestOutcome;
import rung.sip.text.UserHeaders;

/** Registers a phone once, under a Call-ID of its own, leaving the phone's own registration and its state alone. */
public final class TrialBinding {
    /** Short, in case Rung stops before it can remove the binding. */
    private static final RegisterOptions BRIEF = new RegisterOptions(300, false, Map.of());

    /** {@code granted} is in seconds. */
    public record Result(RequestOutcome outcome, String contact, long granted) {}

    private final Phone phone;
    private final Duration timeout;
    private @Nullable Dialog dialog;
    private RegisterOptions options = BRIEF;

    public TrialBinding(Phone phone, Duration timeout) {
        this.phone = phone;
        this.timeout = timeout;
    }

    /** For a registered phone this renews its binding on the same terms. Any thread may call; the future never fails. */
    public CompletableFuture<Result> bind() {
        return phone.agent().sip().loop().call(() -> {
            Long granted = phone.view().registration().expires();
            options = granted == null ? BRIEF : BRIEF.lasting(granted);
            return send(options);
        });
    }

    /** Whether the phone itself relies on the binding, which must then stay. */
    public boolean needed() {
        RegistrationState state = phone.view().registration().state();
        return state == RegistrationState.REGISTERED || state == RegistrationState.REGISTERING;
    }

    public CompletableFuture<Result> unbind() {
        return phone.agent().sip().loop().call(() -> send(options.lasting(0)));
    }

    private CompletableFuture<Result> send(RegisterOptions asked) {
        Agent agent = phone.agent();
        UserHeaders headers = phone.headers(asked.headers());
        if (dialog == null) {
            dialog = Dialog.registering(agent, agent.domain(), headers);
        }
        CompletableFuture<Binding.Result> done = new CompletableFuture<>();
        new Binding(dialog, asked, headers, null, done::complete).giveUpAfter(timeout);
        return done.thenApply(result -> new Result(result.outcome(), result.contact(), result.granted()));
    }
}
