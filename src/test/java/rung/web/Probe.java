package rung.web;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import rung.base.Page;

/** Routes whose outcome a test controls, so that the conventions are tested apart from any feature. */
@RestController
@RequestMapping("/api/calls/probe")
@ConditionalOnProperty("test.probe")
class Probe {
    enum Mood {
        CALM,
        NO_ANSWER
    }

    record Options(
            @Nullable String password,
            @Nullable Duration timeout,
            @Nullable Mood mood,
            @Nullable Integer expires,
            boolean stateless,
            @Nullable Map<String, List<String>> headers) {}

    record Target(String to) {}

    final List<String> items = new CopyOnWriteArrayList<>();
    final AtomicInteger reads = new AtomicInteger();
    final Map<String, CompletableFuture<Object>> commands = new ConcurrentHashMap<>();
    private final Replies replies;
    private final Waits waits;

    Probe(Replies replies, Waits waits) {
        this.replies = replies;
        this.waits = waits;
    }

    @PostMapping("/options")
    Options options(@RequestBody Options body) {
        return body;
    }

    @PostMapping("/target")
    Target target(@RequestBody Target body) {
        return body;
    }

    @PostMapping("/bytes")
    byte[] bytes(@RequestBody byte[] body) {
        return body;
    }

    @PostMapping("/commands/{name}")
    CompletableFuture<ResponseEntity<Object>> command(@PathVariable String name) {
        return replies.command(
                commands.computeIfAbsent(name, key -> new CompletableFuture<>()), () -> Map.of("accepted", name));
    }

    @GetMapping("/values")
    Map<String, Object> values(@RequestParam Mood mood, @RequestParam Duration timeout) {
        return Map.of("mood", mood, "timeout", timeout, "time", Instant.EPOCH);
    }

    @GetMapping("/items")
    CompletableFuture<ResponseEntity<byte[]>> list(@RequestParam String name, @RequestParam @Nullable Integer limit) {
        int size = Paging.limit(limit);
        return waits.list("item", (String item) -> item, () -> {
            reads.incrementAndGet();
            return new Page<>(items.stream().filter(name::equals).limit(size).toList(), null);
        });
    }
}
