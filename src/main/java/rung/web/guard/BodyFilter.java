package rung.web.guard;

import jakarta.servlet.FilterChain;
import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.stereotype.Component;
import org.springframework.web.filter.OncePerRequestFilter;
import rung.base.Limits;
import rung.base.Problem;

/** Bounds an API request's body, and hides its Content-Type and Accept: the route alone decides both formats. */
@Component
class BodyFilter extends OncePerRequestFilter {
    private static final Pattern PLAY = Pattern.compile("/api/calls/[^/]+/play");

    private final Limits limits;

    BodyFilter(Limits limits) {
        this.limits = limits;
    }

    @Override
    protected boolean shouldNotFilter(HttpServletRequest request) {
        return !request.getServletPath().startsWith("/api/");
    }

    @Override
    protected void doFilterInternal(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws ServletException, IOException {
        boolean wav = PLAY.matcher(request.getServletPath()).matches();
        Bounded bounded = wav
                ? new Bounded(request, limits.wavBody().toBytes(), "rung.limits.wav-body")
                : new Bounded(request, limits.requestBody().toBytes(), "rung.limits.request-body");
        if (request.getContentLengthLong() > bounded.limit) {
            response.sendError(Problem.Kind.TOO_LARGE.status(), bounded.refusal());
        } else {
            chain.doFilter(bounded, response);
        }
    }

    private static final class Bounded extends HttpServletRequestWrapper {
        private final long limit;
        private final String setting;
        private long count;

        Bounded(HttpServletRequest request, long limit, String setting) {
            super(request);
            this.limit = limit;
            this.setting = setting;
        }

        String refusal() {
            return "The body is larger than " + limit + " bytes (" + setting + ").";
        }

        @Override
        public String getContentType() {
            return MediaType.APPLICATION_OCTET_STREAM_VALUE;
        }

        @Override
        public @Nullable String getCharacterEncoding() {
            return null;
        }

        @Override
        public @Nullable String getHeader(String name) {
            Enumeration<String> values = getHeaders(name);
            return values.hasMoreElements() ? values.nextElement() : null;
        }

        @Override
        public Enumeration<String> getHeaders(String name) {
            if (name.equalsIgnoreCase(HttpHeaders.CONTENT_TYPE)) {
                return Collections.enumeration(List.of(getContentType()));
            }
            if (name.equalsIgnoreCase(HttpHeaders.ACCEPT)) {
                return Collections.enumeration(List.of(MediaType.ALL_VALUE));
            }
            return super.getHeaders(name);
        }

        @Override
        public ServletInputStream getInputStream() throws IOException {
            ServletInputStream body = super.getInputStream();
            return new ServletInputStream() {
                @Override
                public int read() throws IOException {
                    int value = body.read();
                    counted(value < 0 ? 0 : 1);
                    return value;
                }

                @Override
                public int read(byte[] into, int offset, int length) throws IOException {
                    return counted(body.read(into, offset, length));
                }

                @Override
                public boolean isFinished() {
                    return body.isFinished();
                }

                @Override
                public boolean isReady() {
                    return body.isReady();
                }

                @Override
                public void setReadListener(ReadListener listener) {
                    body.setReadListener(listener);
                }
            };
        }

        private int counted(int bytes) {
            count += Math.max(bytes, 0);
            if (count > limit) {
                throw new Problem(Problem.Kind.TOO_LARGE, refusal());
            }
            return bytes;
        }
    }
}
