package rung.media.dtmf;

import java.util.ArrayDeque;
import java.util.Locale;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import rung.media.codec.Codec;

/** Spreads key presses over a stream's packet slots (RFC 4733 §2.5.1). */
public final class DtmfSender {
    private static final int MAX_WAITING = 256;
    private static final int PRESS = 100 * Codec.SAMPLES_PER_MS;
    private static final int GAP = 80 * Codec.SAMPLES_PER_MS;
    private static final int END_PACKETS = 3;
    private static final int VOLUME_DBM0 = 10;

    private final Queue<Press> waiting = new ArrayDeque<>(0);
    private int started;
    private int duration;
    private int endsSent;

    private record Press(int code, @Nullable CompletableFuture<Void> done) {}

    /** One packet of a press. */
    public record Event(boolean first, int timestamp, int payload) {
        public char key() {
            return DtmfInfo.KEYS.charAt(payload >>> 24);
        }
    }

    public void add(String digits, CompletableFuture<Void> done) {
        int[] codes = digits.toUpperCase(Locale.ROOT)
                .chars()
                .map(DtmfInfo.KEYS::indexOf)
                .toArray();
        for (int code : codes) {
            if (code < 0) {
                throw new IllegalStateException("Digits are 0 to 9, *, # and A to D.");
            }
        }
        if (waiting.size() + codes.length > MAX_WAITING) {
            throw new IllegalStateException("At most " + MAX_WAITING + " digits can wait to be sent.");
        }
        for (int i = 0; i < codes.length; i++) {
            waiting.add(new Press(codes[i], i == codes.length - 1 ? done : null));
        }
        if (codes.length == 0) {
            done.complete(null);
        }
    }

    public void echo(char key) {
        if (waiting.size() < MAX_WAITING) {
            waiting.add(new Press(DtmfInfo.KEYS.indexOf(key), null));
        }
    }

    /** What the slot at this timestamp carries, or null if it is free for sound. */
    public @Nullable Event next(int timestamp, int samples) {
        Press press = waiting.peek();
        if (press == null) {
            return null;
        }
        if (endsSent == END_PACKETS) {
            if (timestamp + samples - started >= duration + GAP) {
                finish(waiting.remove());
            }
            return null;
        }
        boolean first = duration == 0;
        started = first ? timestamp : started;
        duration += duration < PRESS ? samples : 0;
        int end = 0;
        if (duration >= PRESS) {
            end = 0x80;
            endsSent++;
        }
        return new Event(first, started, (press.code << 24) | ((end | VOLUME_DBM0) << 16) | duration);
    }

    private void finish(Press press) {
        duration = 0;
        endsSent = 0;
        if (press.done != null) {
            press.done.complete(null);
        }
    }

    public void abandon(String why) {
        for (Press press = waiting.poll(); press != null; press = waiting.poll()) {
            if (press.done != null) {
                press.done.completeExceptionally(new IllegalStateException(why));
            }
        }
        duration = 0;
        endsSent = 0;
    }
}
