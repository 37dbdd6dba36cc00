package rung.media.stream;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import rung.media.codec.Pcm;
import rung.media.hearing.EchoProbe;

/** One measurement of the round trip: a probe, then silence until it has come back. */
final class EchoTest {
    private static final long PATIENCE_MS = 3000;

    final EchoProbe probe = new EchoProbe(ThreadLocalRandom.current());
    final CompletableFuture<Void> done;
    private int elapsedMs;
    private long sentAt;

    EchoTest(CompletableFuture<Void> done) {
        this.done = done;
    }

    /** The sound of the packet that is sent now. */
    Pcm next(Pcm scratch, int rate, int ms, long now) {
        // The echo is timed by its last packet, so the probe is too, or one that left late would shorten the trip.
        sentAt = elapsedMs < EchoProbe.MS ? now - elapsedMs * 1_000_000L : sentAt;
        probe.sound(scratch, rate, elapsedMs, ms);
        elapsedMs += ms;
        if (elapsedMs > PATIENCE_MS + EchoProbe.MS) {
            abandon("No echo came back within " + PATIENCE_MS / 1000
                    + " s. Call a number that returns what it hears, such as the server's echo test.");
        }
        return scratch;
    }

    boolean running() {
        return !done.isDone();
    }

    /** By {@link System#nanoTime}. */
    long sentAt() {
        return sentAt;
    }

    void abandon(String why) {
        done.completeExceptionally(new IllegalStateException(why));
    }
}
