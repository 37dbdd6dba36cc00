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
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.stereotype.Component;
import org.springframework.web.filter.OncePerRequestFilter;
import rung.base.Budget;
import rung.base.Heap;
import rung.base.Limits;
import rung.base.Memory;
import rung.base.Problem;

/** Bounds an API request's body, and hides its Content-Type and Accept: the route alone decides both formats. */
@Component
class BodyFilter extends OncePerRequestFilter {
    private static final Pattern PLAY = Pattern.compile("/api/calls/[^/]+/play");
    private static final Pattern AUDIO = Pattern.compile("/api/calls/[^/]+/audio");

    /** A body can take thirty times its size while it is parsed, so those beyond this take turns. */
    private static final int LIGHT_BYTES = 16 << 10;

    private static final int HEAVY_AT_ONCE = (int) Math.max(1, Math.min(4, Heap.percent(100) >> 28));
    private static final int MOST_QUEUED = 32;
    private static final long LONGEST_QUEUE_S = 10;

    private final Semaphore turns = new Semaphore(HEAVY_AT_ONCE, true);
    private final Limits limits;
    private final Budget budget;

    BodyFilter(Limits limits, Memory memory) {
        this.limits = limits;
        budget = memory.bodies;
    }

    @Override
    protected boolean shouldNotFilter(HttpServletRequest request) {
        return !request.getServletPath().startsWith("/api/");
    }

    @Override
    protected void doFilterInternal(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws ServletException, IOException {
        Bounded bounded = bounded(request);
        if (request.getContentLengthLong() > bounded.limit) {
            response.sendError(Problem.Kind.TOO_LARGE.status(), bounded.refusal());
            return;
        }
        try (bounded) {
            chain.doFilter(bounded, response);
        }
    }

    private Bounded bounded(HttpServletRequest request) {
        String path = request.getServletPath();
        if (PLAY.matcher(path).matches()) {
            return new Bounded(request, limits.wavBody().toBytes(), "rung.limits.wav-body", false);
        } else if (path.equals(SessionController.PATH)) {
            return new Bounded(request, LIGHT_BYTES, "the most for a sign-in", false);
        } else if (path.equals("/api/imports")) {
            // The route bounds it, once it knows what the file is.
            return new Bounded(request, Long.MAX_VALUE, "rung.limits.import-body", false);
        }
        return new Bounded(request, limits.requestBody().toBytes(), "rung.limits.request-body", true);
    }

    private final class Bounded extends HttpServletRequestWrapper implements AutoCloseable {
        private final long limit;
        private final String setting;
        private final boolean keptWhole;
        private final Budget.Lease lease = budget.lease();
        private long count;
        private boolean hasTurn;

        Bounded(HttpServletRequest request, long limit, String setting, boolean keptWhole) {
            super(request);
            this.keptWhole = keptWhole;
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
            if (name.equalsIgnoreCase("Sec-WebSocket-Extensions")
                    && AUDIO.matcher(getServletPath()).matches()) {
                // Sound hardly compresses, and a small compressed frame could unpack to more than its queue holds.
                return Collections.emptyEnumeration();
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
            if (keptWhole && count > LIGHT_BYTES) {
                // Reading it whole takes it twice: in pieces, and joined.
                if (!lease.growTo(2 * count)) {
                    throw Problem.limit(Memory.noRoomFor("this body beside those that are being read"));
                }
                if (!hasTurn && (bytes < 0 || count == getContentLengthLong())) {
                    awaitTurn();
                }
            }
            return bytes;
        }

        private void awaitTurn() {
            try {
                hasTurn = turns.getQueueLength() < MOST_QUEUED && turns.tryAcquire(LONGEST_QUEUE_S, TimeUnit.SECONDS);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
            if (!hasTurn) {
                throw Problem.limit("Too many large bodies are being read; try again.");
            }
        }

        @Override
        public void close() {
            lease.close();
            if (hasTurn) {
                turns.release();
            }
        }
    }
}
