package rung.web;

import static java.util.Objects.requireNonNullElse;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.Resource;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import rung.base.Problem;
import rung.call.Calls;
import rung.media.wav.Recorded;
import rung.media.wav.WavSnapshot;

/** A call's recording. */
@RestController
class RecordingController {
    /** Each holds one of HTTP's threads for as long as its client takes to read. */
    static final int MOST_DOWNLOADS = 32;

    private final Calls calls;
    private final Ids ids;
    private final Waits waits;
    private final Semaphore downloads = new Semaphore(MOST_DOWNLOADS);

    RecordingController(Calls calls, Ids ids, Waits waits) {
        this.ids = ids;
        this.calls = calls;
        this.waits = waits;
    }

    @GetMapping("/api/calls/{id}/recording.wav")
    CompletableFuture<ResponseEntity<Resource>> recording(
            @PathVariable String id,
            @RequestParam(required = false) @Nullable String phone,
            @RequestParam(required = false) @Nullable Recorded direction) {
        Requester requester = Requester.current();
        return waits.found(() -> {
            WavSnapshot wav =
                    calls.recording(ids.call(id, phone).id(), requireNonNullElse(direction, Recorded.RECEIVED));
            requester.atEnd(() -> Spools.close(wav));
            if (!downloads.tryAcquire()) {
                Spools.close(wav);
                throw Problem.limit(MOST_DOWNLOADS + " recordings are being downloaded already; try again.");
            }
            requester.atEnd(downloads::release);
            return ResponseEntity.ok()
                    .contentType(MediaType.valueOf("audio/wav"))
                    .body(Spools.resource(wav.length(), wav::stream));
        });
    }
}
