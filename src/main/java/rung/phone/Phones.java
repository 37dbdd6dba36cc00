package rung.phone;

import static java.util.Objects.requireNonNullElse;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.stereotype.Component;
import rung.base.Changes;
import rung.base.Limits;
import rung.base.Memory;
import rung.base.Page;
import rung.base.PracticeServer;
import rung.base.Problem;
import rung.sip.Agent;
import rung.sip.Expectation;
import rung.sip.Identity;
import rung.sip.SipService;
import rung.sip.net.Received;
import rung.trace.Trace;

/** Every phone, and the commands on them. Any thread may call; results complete on the SIP thread. */
@Component
public class Phones {
    private static final Duration UNREGISTER_WAIT = Duration.ofSeconds(2);

    /** In the name of a phone that is never stored. No name that a user chooses has it. */
    private static final String TEMPORARY = "~";

    /** What a PUT made. */
    public record Saved(PhoneView phone, boolean created) {}

    private final SipService sip;
    private final PhoneStore store;
    private final Trace trace;
    private final Changes changes;
    private final int limit;
    private final PhoneMemory memory;
    private final InstanceIds instances;
    private final Directory directory = new Directory();
    private final Set<String> beingAdded = new HashSet<>();
    private Function<Phone, CompletableFuture<Void>> beforeDelete = phone -> CompletableFuture.completedFuture(null);

    Phones(
            SipService sip,
            PhoneStore store,
            Trace trace,
            Changes changes,
            Limits limits,
            Memory pool,
            PhoneSettings settings,
            ObjectProvider<PracticeServer> practice,
            MeterRegistry meters) {
        this.sip = sip;
        this.store = store;
        this.trace = trace;
        this.changes = changes;
        limit = limits.phones();
        memory = new PhoneMemory(pool.phones);
        instances = new InstanceIds(trace.dataDir());
        load(settings, practice.getIfAvailable());
        for (RegistrationState state : RegistrationState.values()) {
            Gauge.builder(
                            "rung.registrations",
                            () -> all().filter(
                                            phone -> phone.view().registration().state() == state)
                                    .count())
                    .description("Phones by the state of their registration")
                    .tag("state", state.name().toLowerCase(Locale.ROOT))
                    .register(meters);
        }
    }

    /** Throws a not-found {@link Problem}. */
    public Phone get(String name) {
        Phone phone = directory.named(name);
        if (phone == null) {
            store.mustBeLoaded();
            List<String> some = all().limit(5).map(Phone::name).toList();
            String known = some.isEmpty()
                    ? ""
                    : " There are: " + String.join(", ", some) + (directory.size() > 5 ? ", …" : ".");
            throw Problem.notFound("There is no phone named '" + name + "'." + known);
        }
        return phone;
    }

    public @Nullable Phone find(String name) {
        return directory.named(name);
    }

    /** The phone that an arriving message is for. Loop thread only. */
    public @Nullable Phone addressedBy(Received message) {
        return directory.addressedBy(message);
    }

    /** In order of name. */
    public Page<PhoneView> list(@Nullable RegistrationState state, @Nullable String after, int most) {
        store.mustBeLoaded();
        Stream<PhoneView> found = directory.after(requireNonNullElse(after, "")).stream()
                .map(Phone::view)
                .filter(view -> state == null || view.registration().state() == state);
        return Page.first(most, found, PhoneView::name);
    }

    /**
     * Creates or replaces a phone. A change to its SIP identity ends its registration; its calls go on.
     *
     * @param hasPassword present when {@code spec} is an edit of the phone's view
     */
    public CompletableFuture<Saved> put(
            String name,
            PhoneSpec spec,
            @Nullable Boolean hasPassword,
            @Nullable Boolean autoTransport,
            @Nullable Boolean autoCodecs) {
        Phone old = directory.named(name);
        Identity edited =
                old == null || hasPassword == null ? null : old.account().identity();
        PhoneSpec whole = spec.editing(
                edited != null && Boolean.TRUE.equals(hasPassword) ? edited.password() : null,
                requireNonNullElse(autoTransport, edited != null && edited.transport() == null),
                requireNonNullElse(
                        autoCodecs,
                        old != null
                                && edited != null
                                && old.account().chosenCodecs().isEmpty()));
        Account account = Account.of(name, whole, "", instances);
        return sip.loop().call(() -> {
            boolean adding = directory.named(name) == null;
            if (adding && !beingAdded.contains(name)) {
                mustHaveRoom();
            }
            memory.admit(account);
            if (adding) {
                beingAdded.add(name);
            }
            return store.save(name, whole)
                    .whenCompleteAsync(
                            (stored, failure) -> {
                                beingAdded.remove(name);
                                if (failure != null && directory.named(name) == null) {
                                    memory.release(name);
                                }
                            },
                            sip.loop())
                    .thenCompose(stored -> install(account));
        });
    }

    /** Makes a phone that is never stored, under that name and the first number that is free, as in {@code desk~1}. */
    public Phone addTemporary(String name, PhoneSpec spec) {
        return sip.loop().call(() -> {
            mustHaveRoom();
            int number = 1;
            while (directory.named(name + TEMPORARY + number) != null) {
                number++;
            }
            Account account = Account.named(name + TEMPORARY + number, spec, "", instances);
            memory.admit(account);
            Phone phone = add(account, null);
            phone.adjust(account);
            phone.resume();
            return phone;
        });
    }

    /** The name that a temporary phone was asked for by; any other as it is. */
    public static String plainName(String name) {
        return name.replaceFirst(TEMPORARY + ".*", "");
    }

    public static boolean isTemporary(String name) {
        return name.contains(TEMPORARY);
    }

    /** Registers a phone that is set to, where nothing did so at the start. */
    public void resume(Phone phone) {
        sip.loop().call(() -> {
            phone.resume();
            return phone;
        });
    }

    /** Hangs up the phone's calls, unregisters it and forgets it. */
    public CompletableFuture<Void> delete(String name) {
        Phone phone = get(name);
        return (isTemporary(name) ? CompletableFuture.<Void>completedFuture(null) : store.delete(name))
                .thenComposeAsync(
                        deleted -> CompletableFuture.allOf(beforeDelete.apply(phone), phone.close(UNREGISTER_WAIT)),
                        sip.loop())
                .thenRunAsync(
                        () -> {
                            // Only now, so that its last messages still find the phone's lane.
                            if (directory.named(name) == phone) {
                                // One that was made meanwhile, or that waited for the disk, must not outlive the phone.
                                if (!isTemporary(name)) {
                                    store.saveRegistration(name, null);
                                }
                                directory.unlist(phone);
                                directory.forget(name);
                                memory.release(name);
                                changes.publish(new Changes.Change("phoneDeleted", name, null, name));
                            }
                        },
                        sip.loop());
    }

    public CompletableFuture<PhoneView> register(String name, RegisterOptions options, Expectation expectation) {
        Phone phone = get(name);
        return sip.loop().call(() -> {
            memory.admit(name, options);
            return phone.registration().command(options, expectation).thenApply(done -> phone.view());
        });
    }

    public CompletableFuture<PhoneView> unregister(String name, Expectation expectation) {
        Phone phone = get(name);
        return sip.loop()
                .call(() -> phone.registration().unregister(expectation).thenApply(done -> phone.view()));
    }

    /** Looks the phone's server up and connects to it, sending no SIP. */
    public CompletableFuture<Probe> probe(String name) {
        Agent agent = get(name).agent();
        return sip.loop().call(() -> Probe.run(agent));
    }

    /** Names what must be wound up, on the loop, before a phone goes. Its future must not fail. */
    public void beforeDelete(Function<Phone, CompletableFuture<Void>> action) {
        beforeDelete = action;
    }

    /** Unregisters a phone for the shutdown, leaving it to register again at the next start. Loop thread only. */
    public CompletableFuture<Void> close(Phone phone) {
        return phone.close(UNREGISTER_WAIT);
    }

    public Stream<Phone> all() {
        return directory.after("").stream();
    }

    private void mustHaveRoom() {
        if (directory.size() + beingAdded.size() >= limit) {
            throw Problem.limit("There are " + limit + " phones already (rung.limits.phones).");
        }
    }

    private CompletableFuture<Saved> install(Account account) {
        Phone old = directory.named(account.name());
        if (old != null
                && !old.registration().closed()
                && old.account().identity().equals(account.identity())) {
            directory.unlist(old);
            old.adjust(account);
            directory.add(old);
            old.resume();
            return CompletableFuture.completedFuture(new Saved(old.view(), false));
        }
        CompletableFuture<Void> gone = CompletableFuture.completedFuture(null);
        if (old != null) {
            directory.unlist(old);
            store.saveRegistration(old.name(), null);
            old.registration().dropUnanswered();
            gone = old.close(UNREGISTER_WAIT);
        }
        Phone phone = add(account, null);
        phone.adjust(account);
        // The old binding goes first, or its removal could take the new one with it.
        return gone.thenApply(done -> {
            phone.resume();
            return new Saved(phone.view(), old == null);
        });
    }

    /** The configuration outranks what was stored, which outranks the lab's phones. */
    private void load(PhoneSettings settings, @Nullable PracticeServer lab) {
        Map<String, Account> accounts = new LinkedHashMap<>();
        Map<String, RegisterOptions> registrations = new HashMap<>();
        settings.labAccounts(lab, instances).forEach(account -> accounts.put(account.name(), account));
        for (PhoneStore.Row row : store.load()) {
            if (row.spec() != null) {
                accounts.put(row.name(), Account.of(row.name(), row.spec(), "", instances));
            }
            if (row.options() != null) {
                registrations.put(row.name(), row.options());
            }
        }
        settings.declaredAccounts(lab, instances).forEach(account -> accounts.put(account.name(), account));
        accounts.forEach((name, account) -> add(account, registrations.get(name)));
    }

    private Phone add(Account account, @Nullable RegisterOptions options) {
        String line = directory.hasUser(account.user()) ? account.name() : null;
        Phone phone = new Phone(
                account,
                new Agent(sip, account.identity(), line),
                options,
                isTemporary(account.name()) ? null : store,
                trace,
                changes);
        directory.add(phone);
        memory.count(account, options);
        return phone;
    }
}
