package rung.web;

import java.util.concurrent.CompletableFuture;
import org.springframework.core.io.ByteArrayResource;
import org.springframework.core.io.Resource;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;
import rung.call.Calls;

/** A call's recording. */
@RestController
class RecordingController {
    private final Calls calls;
    private final Waits waits;

    RecordingController(Calls calls, Waits waits) {
        this.calls = calls;
        this.waits = waits;
    }

    /** As a resource, so that a player can ask for a range of it. */
    @GetMapping("/api/calls/{id}/recording.wav")
    CompletableFuture<ResponseEntity<Resource>> recording(@PathVariable String id) {
        return waits.found(() -> ResponseEntity.ok()
                .contentType(MediaType.valueOf("audio/wav"))
                .body(new ByteArrayResource(calls.recording(id))));
    }
}
