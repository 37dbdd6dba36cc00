package rung.phone;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import rung.base.Changes;
import rung.sip.Agent;
import rung.sip.text.Address;
import rung.sip.text.UserHeaders;
import rung.trace.Trace;

/** One phone. Any thread may read it; only the loop's changes it. */
public final class Phone {
    private final Agent agent;
    private final Registration registration;
    private final Changes changes;
    private volatile Account account;
    private volatile PhoneView view;
    private @Nullable RegisterOptions stored;

    Phone(
            Account account,
            Agent agent,
            @Nullable RegisterOptions stored,
            PhoneStore store,
            Trace trace,
            Changes changes) {
        this.account = account;
        this.agent = agent;
        this.stored = stored;
        this.changes = changes;
        view = PhoneView.of(account, RegistrationView.plain(RegistrationState.UNREGISTERED, null));
        registration = new Registration(agent, trace, new Registration.Listener() {
            @Override
            public void changed(RegistrationView registration) {
                show(registration);
            }

            @Override
            public void wanted(@Nullable RegisterOptions options) {
                if (!Objects.equals(options, Phone.this.stored)) {
                    Phone.this.stored = options;
                    store.saveRegistration(name(), options);
                }
            }
        });
    }

    public String name() {
        return account.name();
    }

    public Account account() {
        return account;
    }

    public Agent agent() {
        return agent;
    }

    public PhoneView view() {
        return view;
    }

    /** Reads an address that the user typed for this phone, to which a bare user means its own domain. */
    public Address address(String field, String typed) {
        return Address.typed(field, typed, account.identity().address());
    }

    public UserHeaders headers(@Nullable Map<String, List<String>> typed) {
        return UserHeaders.read(typed, account.identity().address());
    }

    Registration registration() {
        return registration;
    }

    /** How it was last registered; null if it is not meant to be. */
    @Nullable
    RegisterOptions options() {
        return stored;
    }

    /** Takes settings that leave its SIP identity as it is. */
    void adjust(Account adjusted) {
        account = adjusted;
        show(registration.view());
    }

    /** Registers if it was registered at the last stop, or is set to. */
    void resume() {
        if (stored != null || Boolean.TRUE.equals(account.spec().register())) {
            registration.resume(requireNonNullElse(stored, RegisterOptions.USUAL));
        }
    }

    private void show(RegistrationView current) {
        view = PhoneView.of(account, current);
        changes.publish(new Changes.Change("phone", name(), current.flow(), view));
    }
}
