package rung.web;

import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import rung.explain.HostNames;
import rung.explain.HostNames.Named;

/** The routes under {@code /api/hosts}. */
@RestController
@RequestMapping("/api/hosts")
class HostsController {
    record HostBody(String name) {}

    private final HostNames names;
    private final Waits waits;
    private final Replies replies;

    HostsController(HostNames names, Waits waits, Replies replies) {
        this.names = names;
        this.waits = waits;
        this.replies = replies;
    }

    @GetMapping
    CompletableFuture<ResponseEntity<byte[]>> list(
            @RequestParam(required = false) @Nullable String after,
            @RequestParam(required = false) @Nullable Integer limit) {
        int most = Paging.limit(limit);
        return waits.list("host", Named::address, () -> names.list(after, most));
    }

    @GetMapping("/{address}")
    Named get(@PathVariable String address) {
        return names.get(address);
    }

    @PutMapping("/{address}")
    CompletableFuture<Named> put(@PathVariable String address, @RequestBody HostBody body) {
        replies.admitBrief();
        return names.put(address, body.name());
    }

    @DeleteMapping("/{address}")
    CompletableFuture<ResponseEntity<Void>> delete(@PathVariable String address) {
        replies.admitBrief();
        return names.delete(address)
                .thenApply(deleted -> ResponseEntity.noContent().build());
    }
}
