package rung.trace;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import rung.testing.Reply;
import rung.testing.RungClient;
import rung.testing.ScriptedPeer;

/** Changes phones for {@link CrashPropertyTest}, each from one thread, and remembers what Rung agreed to. */
final class ToldPhones {
    private static final State ABSENT = new State(null, false);

    private record State(String answer, boolean registered) {}

    private final ScriptedPeer registrar;
    private final Map<String, State> agreed = new ConcurrentHashMap<>();
    /** The command that the kill met may have taken effect, or not. */
    private final Map<String, State> asked = new ConcurrentHashMap<>();

    ToldPhones(ScriptedPeer registrar) {
        this.registrar = registrar;
    }

    void change(RungClient rung, String name, Random random) {
        String path = "/api/phones/" + name;
        State now = agreed.computeIfAbsent(name, absent -> ABSENT);
        int choice = now.equals(ABSENT) ? 0 : random.nextInt(6);
        if (choice < 2) {
            String answer = String.valueOf(400 + random.nextInt(200));
            Map<String, String> spec = Map.of("address", registrar.uri(name), "answer", answer);
            ask(name, new State(answer, now.registered), () -> rung.put(path, spec));
        } else if (choice < 5) {
            String command = now.registered ? "/unregister" : "/register";
            ask(name, new State(now.answer, !now.registered), () -> rung.post(path + command));
        } else {
            ask(name, ABSENT, () -> rung.delete(path));
        }
    }

    private void ask(String name, State next, Supplier<Reply> command) {
        asked.put(name, next);
        command.get().ok();
        agreed.put(name, next);
    }

    void verify(RungClient rung) {
        // Those that are to register begin together with bob, who was registered.
        if (!asked.isEmpty()) {
            rung.get("/api/phones/bob?state=registered&wait=10s").ok();
        }
        asked.replaceAll((name, wanted) -> {
            Reply phone = rung.get("/api/phones/" + name);
            State now = phone.status() == 404
                    ? ABSENT
                    : new State(phone.ok().text("answer"), !"unregistered".equals(phone.text("registration.state")));
            assertThat(now).as(name).isIn(agreed.get(name), wanted);
            if (now.registered) {
                rung.get("/api/phones/" + name + "?state=registered&wait=10s").ok();
            }
            agreed.put(name, now);
            return now;
        });
    }
}
