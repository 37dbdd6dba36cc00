package rung.web;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.Resource;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import rung.base.Page;
import rung.explain.FlowStreams;
import rung.media.wav.WavSnapshot;
import rung.streams.StreamView;

/** A flow's RTP streams, and their sound. */
@RestController
@RequestMapping("/api/flows/{id}/streams")
class StreamsController {

    private final Ids ids;
    private final FlowStreams streams;
    private final Waits waits;
    private final Readers readers;
    private final Spools spools;

    StreamsController(Ids ids, FlowStreams streams, Waits waits, Readers readers, Spools spools) {
        this.ids = ids;
        this.streams = streams;
        this.waits = waits;
        this.readers = readers;
        this.spools = spools;
    }

    @GetMapping
    CompletableFuture<ResponseEntity<byte[]>> list(
            @PathVariable String id,
            @RequestParam(required = false) @Nullable String source,
            @RequestParam(required = false) @Nullable String phone) {
        return waits.list(
                "stream",
                new ResponseBodies.Listing<StreamView>(view -> view, null),
                () -> new Page<>(streams.list(ids.flow(id, phone, source)), null));
    }

    @GetMapping("/{stream}/audio.wav")
    CompletableFuture<ResponseEntity<Resource>> audio(
            @PathVariable String id,
            @PathVariable String stream,
            @RequestParam(required = false) @Nullable String source,
            @RequestParam(required = false) @Nullable String phone) {
        Requester requester = Requester.current();
        return waits.found(() -> ids.flow(id, phone, source))
                .thenCompose(flow -> readers.export(() -> {
                    try {
                        WavSnapshot wav =
                                WavSnapshot.of(spools.make(requester, file -> streams.sound(flow, stream, file)));
                        return ResponseEntity.ok()
                                .contentType(MediaType.valueOf("audio/wav"))
                                .header(
                                        HttpHeaders.CONTENT_DISPOSITION,
                                        "inline; filename=\"" + flow.id() + "-" + stream + ".wav\"")
                                .body(Spools.resource(wav.length(), wav::stream));
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    }
                }));
    }
}
