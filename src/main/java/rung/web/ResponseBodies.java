package rung.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.stereotype.Component;
import rung.base.Budget;
import rung.base.Heap;
import rung.base.Memory;
import rung.base.Page;
import rung.base.Problem;
import tools.jackson.databind.json.JsonMapper;

/** Makes the bodies of large responses, and counts each until it has been written, however slowly its client reads. */
@Component
class ResponseBodies {
    /** A page ends early, with a {@code next}, once it is this long. */
    static final long PAGE_BYTES = Math.min(12 << 20, Heap.percent(3) / 2);

    // Tomcat's buffers take this much at once.
    private static final int UNCOUNTED_BYTES = 16 << 10;
    private static final long LONGEST_WAIT_NANOS = TimeUnit.MILLISECONDS.toNanos(500);
    private static final long BETWEEN_TRIES_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

    private final JsonMapper json;
    private final Budget budget;

    ResponseBodies(JsonMapper json, Memory memory) {
        this.json = json;
        budget = memory.replies;
    }

    /**
     * How a list shows its items.
     *
     * @param cursor gives the {@code after} that goes on from an item; null where the newest matter, which come last
     */
    record Listing<T>(Function<T, ?> view, @Nullable Function<T, String> cursor) {}

    ResponseEntity<byte[]> json(Requester requester, Object value) {
        return json(requester, json.writeValueAsBytes(value));
    }

    /** Item by item, since a view can be many times the size of what it shows. */
    <T> ResponseEntity<byte[]> page(Requester requester, Page<T> page, Listing<T> listing) {
        List<T> items = page.items();
        Function<T, String> cursor = listing.cursor();
        List<byte[]> parts = new ArrayList<>();
        int size = 0;
        while (parts.size() < items.size() && size < PAGE_BYTES) {
            T item = items.get(cursor == null ? items.size() - 1 - parts.size() : parts.size());
            byte[] part = json.writeValueAsBytes(listing.view().apply(item));
            parts.add(part);
            size += part.length;
        }
        String next = page.next();
        if (cursor == null) {
            Collections.reverse(parts);
        } else if (parts.size() < items.size()) {
            next = cursor.apply(items.get(parts.size() - 1));
        }
        byte[] head = "{\"items\":[".getBytes(UTF_8);
        byte[] tail = ("],\"next\":" + json.writeValueAsString(next) + "}").getBytes(UTF_8);
        byte[] body = new byte[head.length + size + Math.max(0, parts.size() - 1) + tail.length];
        ByteBuffer out = ByteBuffer.wrap(body).put(head);
        for (byte[] part : parts) {
            (out.position() > head.length ? out.put((byte) ',') : out).put(part);
        }
        out.put(tail);
        return json(requester, body);
    }

    /** Waits a moment for room, since most clients read at once. Throws a limit {@link Problem}. */
    byte[] counted(Requester requester, byte[] body) {
        if (body.length > UNCOUNTED_BYTES) {
            Budget.Lease lease = requester.holding(budget.lease());
            long deadline = System.nanoTime() + LONGEST_WAIT_NANOS;
            while (!lease.grow(body.length)) {
                if (System.nanoTime() - deadline > 0) {
                    throw Problem.limit(Memory.noRoomFor("this response beside those that are being read"));
                }
                LockSupport.parkNanos(BETWEEN_TRIES_NANOS);
            }
        }
        return body;
    }

    private ResponseEntity<byte[]> json(Requester requester, byte[] body) {
        return ResponseEntity.ok().contentType(MediaType.APPLICATION_JSON).body(counted(requester, body));
    }
}
