package rung.web;

import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import org.springframework.core.io.AbstractResource;
import org.springframework.core.io.Resource;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.context.request.async.WebAsyncUtils;
import rung.base.Problem;
import rung.call.Calls;
import rung.media.wav.WavSnapshot;

/** A call's recording. */
@RestController
class RecordingController {
    /** Each holds one of HTTP's threads for as long as its client takes to read. */
    static final int MOST_DOWNLOADS = 32;

    private final Calls calls;
    private final Waits waits;
    private final Semaphore downloads = new Semaphore(MOST_DOWNLOADS);

    RecordingController(Calls calls, Waits waits) {
        this.calls = calls;
        this.waits = waits;
    }

    /** As a resource, so that a player can ask for a range of it. */
    @GetMapping("/api/calls/{id}/recording.wav")
    CompletableFuture<ResponseEntity<Resource>> recording(@PathVariable String id, HttpServletRequest request) {
        CompletableFuture<Void> answered = new CompletableFuture<>();
        Objects.requireNonNull(WebAsyncUtils.getAsyncManager(request).getAsyncWebRequest())
                .addCompletionHandler(() -> answered.complete(null));
        return waits.found(() -> {
            WavSnapshot wav = calls.recording(id);
            answered.thenRun(() -> close(wav));
            if (!downloads.tryAcquire()) {
                close(wav);
                throw Problem.limit(MOST_DOWNLOADS + " recordings are being downloaded already; try again.");
            }
            answered.thenRun(downloads::release);
            return ResponseEntity.ok()
                    .contentType(MediaType.valueOf("audio/wav"))
                    .body(resource(wav));
        });
    }

    private static Resource resource(WavSnapshot wav) {
        return new AbstractResource() {
            @Override
            public InputStream getInputStream() {
                return wav.stream();
            }

            @Override
            public long contentLength() {
                return wav.length();
            }

            @Override
            public String getDescription() {
                return "a recording";
            }
        };
    }

    private static void close(WavSnapshot wav) {
        try {
            wav.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
