package rung.web.guard;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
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
import rung.base.Heap;
import rung.base.Threads;

/**
 * Tomcat's endpoint, made to stay responsive in a flood. Few threads run at once, so that SIP keeps its share of the
 * cores. While requests queue, health checks have threads of their own, since a late one has a working Rung restarted,
 * and a long queue takes no more. Under TLS a request cannot be seen or answered in advance, so it always queues.
 */
final class HttpDispatch extends NioEndpoint {
    static final int MOST_QUEUED = (int) Math.min(4096, Heap.percent(3) / HttpConnections.IDLE_BYTES);
    static final int RUNNING = Math.max(4, 2 * Runtime.getRuntime().availableProcessors());

    private static final String PROBLEM = """
            {"type":"about:blank","title":"Service Unavailable","status":503,\
            "detail":"Too many HTTP requests wait to be served; try again."}""";
    private static final byte[] BUSY = ("HTTP/1.1 503 \r\nContent-Type: application/problem+json\r\nRetry-After: 1\r\n"
                    + "Connection: close\r\nContent-Length: " + PROBLEM.length() + "\r\n\r\n" + PROBLEM)
            .getBytes(ISO_8859_1);

    /** Whole and with no body, so that it cannot stall. */
    private static final Pattern CHECK = Pattern.compile(
            "(?s)(?!.*\\n(?i:content-length|transfer-encoding))(?:GET|HEAD) /actuator/health(?:(?!\\r\\n\\r\\n).)*+\\r\\n\\r\\n");

    /** A refusal is lost to a reset if the client is still sending, and a body shows that it may be. */
    private static final Pattern WHOLE =
            Pattern.compile("(?s)(?!.*\\n(?i:content-length: *[1-9]|transfer-encoding)).*\\r\\n\\r\\n");

    private final Executor healthThreads =
            new ThreadPoolExecutor(0, 8, 1, TimeUnit.MINUTES, new SynchronousQueue<>(), Threads.named("http-health"));
    private final Set<Thread> busy = ConcurrentHashMap.newKeySet();
    private int further = RUNNING;

    @Override
    public boolean processSocket(SocketWrapperBase<NioChannel> socket, SocketEvent event, boolean dispatch) {
        if (!dispatch
                || socket == null
                || !(getExecutor() instanceof org.apache.tomcat.util.threads.ThreadPoolExecutor pool)) {
            return super.processSocket(socket, event, dispatch);
        }
        Runnable work = createSocketProcessor(socket, event);
        int queued = pool.getQueue().size();
        boolean full = queued > 0 || busy.size() >= pool.getMaximumPoolSize();
        String start = full && event == SocketEvent.OPEN_READ && !isSSLEnabled() ? peek(socket) : "";
        if (CHECK.matcher(start).matches() && taken(healthThreads, work)) {
            return true;
        }
        if (!start.isEmpty() && queued >= (WHOLE.matcher(start).matches() ? MOST_QUEUED : MOST_QUEUED * 3 / 2)) {
            refuse(socket);
            return true;
        }
        return taken(pool, () -> {
            busy.add(Thread.currentThread());
            try {
                work.run();
            } finally {
                busy.remove(Thread.currentThread());
            }
        });
    }

    /** Gives the pool a further thread for each that waits for something, up to Tomcat's setting. */
    void fitPool() {
        if (getExecutor() instanceof org.apache.tomcat.util.threads.ThreadPoolExecutor pool) {
            long waiting = busy.stream()
                    .map(Thread::getState)
                    .filter(state -> state == Thread.State.WAITING || state == Thread.State.TIMED_WAITING)
                    .count();
            // While the threads that are added all come to wait too, more are added at a time.
            boolean starved = !pool.getQueue().isEmpty() && busy.size() - waiting < RUNNING;
            further = starved ? Math.min(getMaxThreads(), 2 * further) : RUNNING;
            int size = (int) Math.min(getMaxThreads(), waiting + further);
            if (size > pool.getMaximumPoolSize()) {
                pool.setMaximumPoolSize(size);
                // Only this starts threads for what is queued already.
                pool.setCorePoolSize(size);
            } else if (size < pool.getMaximumPoolSize()) {
                pool.setCorePoolSize(Math.min(size, pool.getCorePoolSize()));
                pool.setMaximumPoolSize(size);
            }
            if (starved) {
                pool.prestartAllCoreThreads();
            }
        }
    }

    private static boolean taken(Executor threads, Runnable work) {
        try {
            threads.execute(work);
            return true;
        } catch (RejectedExecutionException e) {
            return false;
        }
    }

    /** The start of a new request, which stays in the socket's buffer; else nothing. */
    private static String peek(SocketWrapperBase<NioChannel> socket) {
        if (!socket.getLock().tryLock()) {
            return "";
        }
        try {
            if (socket.getCurrentProcessor() != null || !socket.isReadyForRead()) {
                return "";
            }
            socket.getSocketBufferHandler().configureReadBufferForRead();
            return ISO_8859_1
                    .decode(socket.getSocketBufferHandler().getReadBuffer().duplicate())
                    .toString();
        } catch (IOException closed) {
            return "";
        } finally {
            socket.getLock().unlock();
        }
    }

    private void refuse(SocketWrapperBase<NioChannel> socket) {
        try {
            socket.getSocket().write(ByteBuffer.wrap(BUSY));
        } catch (IOException e) {
            getLog().debug("A client left before it could be refused.", e);
        }
        socket.close();
    }
}
