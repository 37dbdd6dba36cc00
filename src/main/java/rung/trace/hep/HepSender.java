package rung.trace.hep;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.UnsupportedAddressTypeException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rung.base.Phased;
import rung.base.Signal;
import rung.base.Threads;
import rung.trace.Trace;
import rung.trace.message.Cursor;
import rung.trace.message.MessageCounters;
import rung.trace.message.MessageFilter;
import rung.trace.message.Messages;

/**
 * Sends the trace to a HEP collector. It reads by cursor on a thread of its own, so a collector that is dead, or whose
 * name does not resolve, delays only this copy.
 */
final class HepSender extends Phased implements MeterBinder {
    private static final Logger LOG = LoggerFactory.getLogger(HepSender.class);
    private static final Duration LOOK_UP_EVERY = Duration.ofSeconds(30);
    private static final Duration RETRY = Duration.ofSeconds(1);

    /** UDP has no flow control, so a backlog goes out in bursts that a collector's socket buffer can take. */
    private static final int BURST = 64;

    private static final Duration BETWEEN_BURSTS = Duration.ofMillis(1);

    /** Looks a host up. */
    interface Resolver {
        InetAddress resolve(String host) throws UnknownHostException;
    }

    private final HepSettings settings;
    private final Trace trace;
    private final Cursor cursor;
    private final Resolver resolver;
    private final Signal news = new Signal();
    private final AtomicLong sent = new AtomicLong();
    private final AtomicLong skipped = new AtomicLong();
    private @Nullable Thread thread;
    private @Nullable InetSocketAddress address;
    private long lookedUp;
    private boolean complained;

    HepSender(HepSettings settings, Trace trace, Messages messages, Resolver resolver) {
        // Stops after the writer, to send the last BYEs too.
        super(Trace.PHASE - 1);
        this.settings = settings;
        this.trace = trace;
        this.resolver = resolver;
        cursor = messages.cursor(MessageFilter.ALL, trace.seqAtStart());
    }

    @Override
    protected void started() {
        InetSocketAddress collector = settings.collector();
        if (collector != null) {
            thread = Threads.daemon("trace-hep", () -> run(collector));
            thread.start();
        }
    }

    private void run(InetSocketAddress collector) {
        Runnable unsubscribe = trace.subscribe(news::raise);
        HepPacket packet = new HepPacket(settings);
        try (DatagramChannel channel = DatagramChannel.open()) {
            while (isRunning() || cursor.behind()) {
                try {
                    InetSocketAddress to = lookUp(collector);
                    if (cursor.behind()) {
                        sendNext(channel, to, packet);
                    } else {
                        news.await(LOOK_UP_EVERY);
                    }
                } catch (UnknownHostException | RuntimeException | Error e) {
                    complain(e instanceof UnknownHostException ? "its name does not resolve" : e.toString());
                    if (!isRunning()) {
                        return;
                    }
                    LockSupport.parkNanos(RETRY.toNanos());
                }
            }
        } catch (IOException e) {
            complain(e.toString());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            unsubscribe.run();
        }
    }

    /** A collector may move, as a Kubernetes service does. When a look-up fails, the last address still serves. */
    private InetSocketAddress lookUp(InetSocketAddress collector) throws UnknownHostException {
        if (address == null || System.nanoTime() - lookedUp > LOOK_UP_EVERY.toNanos()) {
            lookedUp = System.nanoTime();
            try {
                address = new InetSocketAddress(resolver.resolve(collector.getHostString()), collector.getPort());
            } catch (UnknownHostException e) {
                if (address == null) {
                    throw e;
                }
            }
        }
        return address;
    }

    private void sendNext(DatagramChannel channel, InetSocketAddress to, HepPacket packet) {
        for (Cursor.Event event : cursor.read()) {
            if (event instanceof Cursor.Gap gap) {
                skipped.addAndGet(gap.to() - gap.from() + 1);
            } else if (event instanceof Cursor.Stored stored) {
                if (!send(channel, packet.of(stored.message().capture()), to)) {
                    skipped.incrementAndGet();
                } else if (sent.incrementAndGet() % BURST == 0) {
                    LockSupport.parkNanos(BETWEEN_BURSTS.toNanos());
                }
            }
        }
    }

    private boolean send(DatagramChannel channel, @Nullable ByteBuffer packet, InetSocketAddress to) {
        try {
            return packet != null && channel.send(packet, to) > 0;
        } catch (IOException | UnsupportedAddressTypeException e) {
            complain(e.toString());
            return false;
        }
    }

    private void complain(String why) {
        if (!complained) {
            complained = true;
            LOG.warn(
                    "Cannot send to the HEP collector {} (rung.hep.target): {}. Rung keeps trying.",
                    settings.target(),
                    why);
        }
    }

    @Override
    public void bindTo(MeterRegistry registry) {
        MessageCounters.counter(registry, "rung.hep.sent", "Messages sent to the HEP collector", sent);
        MessageCounters.counter(
                registry, "rung.hep.skipped", "Messages that could not be sent to the HEP collector", skipped);
    }

    @Override
    protected void stopped() {
        if (thread != null) {
            news.raise();
            LockSupport.unpark(thread);
            Threads.join(thread, Duration.ofMillis(300));
            thread.interrupt();
        }
    }
}
