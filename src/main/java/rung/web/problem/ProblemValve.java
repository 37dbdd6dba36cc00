package rung.web.problem;

import java.io.IOException;
import java.io.Writer;
import org.apache.catalina.connector.Request;
import org.apache.catalina.connector.Response;
import org.apache.catalina.valves.ErrorReportValve;
import org.jspecify.annotations.Nullable;
import org.springframework.http.MediaType;
import tools.jackson.core.json.JsonWriteFeature;
import tools.jackson.databind.json.JsonMapper;

/** Makes a problem document of what Tomcat or a filter refuses before any controller sees it. */
public final class ProblemValve extends ErrorReportValve {
    @Override
    protected void report(Request request, Response response, @Nullable Throwable thrown) {
        int status = response.getStatus();
        if (status < 400 || response.getContentWritten() > 0 || !response.setErrorReported()) {
            return;
        }
        String json = JsonMapper.shared()
                .writer()
                .with(JsonWriteFeature.ESCAPE_NON_ASCII)
                .writeValueAsString(ProblemDocument.of(status, detail(response, thrown), request.getRequestURI()));
        try {
            response.setContentType(MediaType.APPLICATION_PROBLEM_JSON_VALUE);
            Writer writer = response.getReporter();
            if (writer != null) {
                writer.write(json);
                response.finishResponse();
            }
        } catch (IOException | IllegalStateException e) {
            containerLog.debug("The client left before its error could be sent.", e);
        }
    }

    private static String detail(Response response, @Nullable Throwable thrown) {
        if (response.getStatus() == 500) {
            return Problems.UNEXPECTED;
        }
        String message = response.getMessage();
        if (thrown == null && message != null && !message.isBlank()) {
            return message;
        }
        return response.getStatus() == 400
                ? "The HTTP request cannot be read: percent-encode spaces and other special characters in the URL,"
                        + " and keep the URL and headers under 8 KB."
                : "The HTTP request cannot be served.";
    }
}
