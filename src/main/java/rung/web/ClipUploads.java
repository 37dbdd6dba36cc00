package rung.web;

import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.util.concurrent.Semaphore;
import java.util.function.Function;
import rung.base.Budget;
import rung.base.Memory;
import rung.base.Problem;
import rung.call.Calls;
import rung.media.wav.Clip;
import rung.media.wav.UnsupportedAudioException;

/** Reads WAV bodies as they arrive, and counts each clip's samples until it has been played. */
final class ClipUploads {
    // Resampling takes a core while it lasts.
    private static final int AT_ONCE = 16;

    private final Semaphore turns = new Semaphore(AT_ONCE);
    private final Budget budget;

    ClipUploads(Budget budget) {
        this.budget = budget;
    }

    Calls.Started play(InputStream wav, int rate, Function<Clip, Calls.Started> start) {
        if (!turns.tryAcquire()) {
            throw Problem.limit(AT_ONCE + " WAV files are being read already; try again.");
        }
        Budget.Lease lease = budget.lease();
        try {
            Calls.Started started = start.apply(read(wav, rate, lease));
            started.outcome().whenComplete((call, failure) -> lease.close());
            return started;
        } catch (RuntimeException e) {
            lease.close();
            throw e;
        } finally {
            turns.release();
        }
    }

    private Clip read(InputStream wav, int rate, Budget.Lease lease) {
        try {
            PushbackInputStream body = new PushbackInputStream(wav);
            int first = body.read();
            if (first < 0) {
                throw Problem.badInput("This route needs a body; with curl, add --data-binary @FILE.");
            }
            body.unread(first);
            return Clip.read(body, rate, bytes -> reserve(lease, bytes, rate));
        } catch (UnsupportedAudioException e) {
            throw new Problem(Problem.Kind.UNSUPPORTED, String.valueOf(e.getMessage()));
        } catch (IOException e) {
            throw Problem.badInput("The body broke off before its end.");
        }
    }

    private void reserve(Budget.Lease lease, long bytes, int rate) {
        if (lease.size() + bytes > budget.limit()) {
            throw new Problem(
                    Problem.Kind.TOO_LARGE,
                    "The sound is longer than the " + budget.limit() / ((long) Short.BYTES * rate)
                            + " s that Rung's memory holds: play it in parts, or give Rung a larger heap (java -Xmx).");
        }
        if (!lease.grow(bytes)) {
            throw Problem.limit(Memory.noRoomFor("this sound beside those that are playing"));
        }
    }
}
