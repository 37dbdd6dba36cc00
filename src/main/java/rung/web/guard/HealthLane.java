package rung.web.guard;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.apache.tomcat.util.net.NioChannel;
import org.apache.tomcat.util.net.NioEndpoint;
import org.apache.tomcat.util.net.SocketEvent;
import org.apache.tomcat.util.net.SocketWrapperBase;
import rung.base.Threads;

/**
 * Tomcat's endpoint, with threads of their own for health checks while the others are all busy. Behind a queue of
 * requests, a check would time out and have a working Rung restarted. Under TLS a request cannot be told in advance.
 */
final class HealthLane extends NioEndpoint {
    /** Whole and with no body, so that it cannot stall. */
    private static final Pattern CHECK = Pattern.compile(
            "(?s)(?!.*\\n(?i:content-length|transfer-encoding))(?:GET|HEAD) /actuator/health(?:(?!\\r\\n\\r\\n).)*+\\r\\n\\r\\n");

    private final Executor threads =
            new ThreadPoolExecutor(0, 8, 1, TimeUnit.MINUTES, new SynchronousQueue<>(), Threads.named("http-health"));

    @Override
    public boolean processSocket(SocketWrapperBase<NioChannel> socket, SocketEvent event, boolean dispatch) {
        if (dispatch && event == SocketEvent.OPEN_READ && !isSSLEnabled() && queueing() && asksForHealth(socket)) {
            try {
                threads.execute(createSocketProcessor(socket, event));
                return true;
            } catch (RejectedExecutionException e) {
                getLog().debug("A health check takes its turn with the other requests.", e);
            }
        }
        return super.processSocket(socket, event, dispatch);
    }

    private boolean queueing() {
        return getExecutor() instanceof org.apache.tomcat.util.threads.ThreadPoolExecutor pool
                && !pool.getQueue().isEmpty();
    }

    /** What this reads stays in the socket's buffer. */
    private static boolean asksForHealth(SocketWrapperBase<NioChannel> socket) {
        if (!socket.getLock().tryLock()) {
            return false;
        }
        try {
            if (socket.getCurrentProcessor() != null || !socket.isReadyForRead()) {
                return false;
            }
            socket.getSocketBufferHandler().configureReadBufferForRead();
            return CHECK.matcher(ISO_8859_1.decode(
                            socket.getSocketBufferHandler().getReadBuffer().duplicate()))
                    .matches();
        } catch (IOException closed) {
            return false;
        } finally {
            socket.getLock().unlock();
        }
    }
}
