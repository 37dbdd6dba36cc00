package rung.web.problem;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;

/** The members that every RFC 9457 problem document of ours has. */
final class ProblemDocument {
    private ProblemDocument() {}

    static Map<String, @Nullable Object> of(int status, String detail, @Nullable String path) {
        HttpStatus known = HttpStatus.resolve(status);
        Map<String, @Nullable Object> document = new LinkedHashMap<>();
        document.put("type", "about:blank");
        document.put("title", known == null ? "Error" : known.getReasonPhrase());
        document.put("status", status);
        document.put("detail", detail);
        if (path != null) {
            document.put("instance", path);
        }
        return document;
    }
}
