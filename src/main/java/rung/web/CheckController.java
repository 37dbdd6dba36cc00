package rung.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import rung.check.JUnitReport;
import rung.check.LineCheck;
import rung.check.Report;

/** The line check. A failed one is a 502 with the same report, so that {@code curl --fail} is a test. */
@RestController
class CheckController {
    enum Format {
        JSON,
        JUNIT
    }

    private final LineCheck check;
    private final JUnitReport junit;
    private final Replies replies;

    CheckController(LineCheck check, JUnitReport junit, Replies replies) {
        this.check = check;
        this.junit = junit;
        this.replies = replies;
    }

    @PostMapping("/api/phones/{name}/check")
    CompletableFuture<ResponseEntity<Object>> check(
            @PathVariable String name,
            @RequestParam(required = false) @Nullable Format format,
            @RequestBody LineCheck.Plan plan) {
        return replies.command(
                check.run(name, plan).thenApplyAsync(report -> entity(report, format)), () -> Map.of("phone", name));
    }

    private ResponseEntity<Object> entity(Report report, @Nullable Format format) {
        var reply = ResponseEntity.status(report.passed() ? HttpStatus.OK : HttpStatus.BAD_GATEWAY);
        return format == Format.JUNIT
                ? reply.contentType(MediaType.APPLICATION_XML)
                        .body(junit.of(report).getBytes(UTF_8))
                : reply.body(report);
    }
}
