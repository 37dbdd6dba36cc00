package rung.media.stream;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rung.base.Threads;
import rung.media.codec.Pcm;
import rung.media.rtp.RtpPacket;

/** One thread that reads the sockets and keeps the packet slots of many streams. Other threads use only execute, alive and stop. */
final class MediaLoop {
    private static final Logger log = LoggerFactory.getLogger(MediaLoop.class);
    private static final long MS = 1_000_000;
    /** Packets that have arrived can wait in their sockets, so slots that are this late go first. */
    private static final long URGENT_NANOS = 2 * MS;
    /** So that reading goes on however far behind the slots are. */
    private static final int SLOTS_FOR_A_READ = 4;

    /** Something with a series of slots in time. */
    interface Paced {
        long slot();

        /** Serves the slot and moves to the next, or returns false if there are no more. */
        boolean tick(long now);
    }

    interface Reader {
        void read(ByteBuffer packet, InetSocketAddress source);
    }

    private final Selector selector;
    private final Queue<Runnable> commands = new ConcurrentLinkedQueue<>();
    private final Queue<Runnable> awaitingSelect = new ArrayDeque<>();
    private final Schedule schedule = new Schedule();
    private final ByteBuffer packet = ByteBuffer.allocate(RtpPacket.MAX_PACKET);
    private final Pcm samples = new Pcm();
    private boolean stopped;
    private volatile boolean died;

    private MediaLoop(Selector selector) {
        this.selector = selector;
    }

    static MediaLoop start(String name) {
        try {
            var loop = new MediaLoop(Selector.open());
            Threads.daemon(name, loop::run).start();
            return loop;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    void execute(Runnable command) {
        commands.add(command);
        selector.wakeup();
    }

    boolean alive() {
        return !died;
    }

    void stop() {
        execute(() -> stopped = true);
    }

    /** The buffers that all streams of this loop share, each for the length of one call into it. */
    ByteBuffer packet() {
        return packet;
    }

    Pcm samples() {
        return samples;
    }

    void watch(DatagramChannel channel, Reader reader) {
        try {
            channel.register(selector, SelectionKey.OP_READ, reader);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    void pace(Paced paced) {
        schedule.add(paced);
    }

    /** A watched socket that was closed keeps its port until the selector next runs. */
    void onceSocketsAreFree(Runnable action) {
        awaitingSelect.add(action);
    }

    private void run() {
        Consumer<SelectionKey> read = this::read;
        try (selector) {
            while (!stopped) {
                int freed = awaitingSelect.size();
                Paced next = schedule.peek();
                long waitNanos = next == null ? Long.MAX_VALUE / 2 : next.slot() - System.nanoTime();
                if (freed > 0 || waitNanos <= 0) {
                    selector.selectNow(read);
                } else if (waitNanos < MS / 2) {
                    // A busy loop reads what has gathered. To be woken for each packet costs more than reading it.
                    LockSupport.parkNanos(MS);
                    selector.selectNow(read);
                } else {
                    selector.select(read, (waitNanos + MS - 1) / MS);
                }
                for (; freed > 0; freed--) {
                    guarded(awaitingSelect.remove());
                }
                runCommands();
                serveSlots(System.nanoTime(), schedule.size());
            }
        } catch (IOException e) {
            log.error("A media thread stopped, and its calls have no audio.", e);
        } finally {
            died = !stopped;
        }
    }

    private void runCommands() {
        for (Runnable command = commands.poll(); command != null; command = commands.poll()) {
            guarded(command);
        }
    }

    /** Serves only so many, and only what was due by then, so that sockets are still read when the loop falls behind. */
    private void serveSlots(long dueBy, int most) {
        for (int turns = most; turns > 0; turns--) {
            Paced paced = schedule.due(dueBy);
            if (paced == null) {
                return;
            }
            try {
                if (paced.tick(System.nanoTime())) {
                    schedule.add(paced);
                }
            } catch (RuntimeException e) {
                log.error("A call stopped sending audio.", e);
            }
        }
    }

    /** Takes one datagram for each turn, so that a flooded port cannot starve the others. */
    private void read(SelectionKey key) {
        runCommands(); // The answer that makes this packet welcome may be waiting.
        if (!key.isValid()) {
            return;
        }
        try {
            if (((DatagramChannel) key.channel()).receive(packet.clear()) instanceof InetSocketAddress source) {
                ((Reader) key.attachment()).read(packet.flip(), source);
            }
        } catch (IOException e) {
            log.debug("An RTP socket could not be read: {}", e.toString());
        } catch (RuntimeException e) {
            log.error("A packet of audio could not be handled.", e);
        }
        serveSlots(System.nanoTime() - URGENT_NANOS, SLOTS_FOR_A_READ);
    }

    private static void guarded(Runnable action) {
        try {
            action.run();
        } catch (RuntimeException e) {
            log.error("A media command failed.", e);
        }
    }
}
