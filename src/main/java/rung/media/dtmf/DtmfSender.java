package rung.media.dtmf;

import java.util.ArrayDeque;
import java.util.Locale;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import rung.media.codec.Pcm;
import rung.media.codec.Sine;

/** Spreads key presses over a stream's packet slots, as events (RFC 4733 §2.5.1) or as tones. */
public final class DtmfSender {
    private static final int MAX_WAITING = 256;
    private static final int PRESS_MS = 100;
    private static final int GAP_MS = 80;
    private static final int END_PACKETS = 3;
    private static final int VOLUME_DBM0 = 10;

    // ITU-T Q.23. Each note is at about -10 dBm0, and the higher is 2 dB louder, as lines weaken it more.
    private static final String KEYPAD = "123A456B789C*0#D";
    private static final int[] ROW_HERTZ = {697, 770, 852, 941};
    private static final int[] COLUMN_HERTZ = {1209, 1336, 1477, 1633};
    private static final int ROW_LEVEL = 6400;
    private static final int COLUMN_LEVEL = 8000;

    private final Queue<Press> waiting = new ArrayDeque<>(0);
    private int started;
    private int elapsedMs;
    private int endsSent;

    private record Press(char key, boolean inband, @Nullable CompletableFuture<Void> done) {}

    /**
     * One packet of a press.
     *
     * @param elapsedMs since the press began
     * @param ms the packet's length
     * @param timestamp that of the press's start
     */
    public record Slot(char key, boolean inband, int elapsedMs, int ms, int timestamp) {
        public boolean first() {
            return elapsedMs == 0;
        }

        /** For how much longer the key is down; not above 0 once it is up. */
        public int downMs() {
            return PRESS_MS - elapsedMs;
        }

        /** Its payload as an event. */
        public int event(int clockRate) {
            int end = downMs() <= ms ? 0x80 : 0;
            int durationMs = Math.min(elapsedMs + ms, (PRESS_MS + ms - 1) / ms * ms);
            return (DtmfInfo.KEYS.indexOf(key) << 24) | ((end | VOLUME_DBM0) << 16) | (clockRate / 1000 * durationMs);
        }

        /** Its sound as tones. */
        public Pcm tones(Pcm sound, int rate) {
            sound.silence(rate, ms);
            int place = KEYPAD.indexOf(key);
            Sine.add(sound, ROW_HERTZ[place / 4], ROW_LEVEL, elapsedMs, downMs());
            Sine.add(sound, COLUMN_HERTZ[place % 4], COLUMN_LEVEL, elapsedMs, downMs());
            return sound;
        }
    }

    public void add(String digits, boolean inband, CompletableFuture<Void> done) {
        String keys = digits.toUpperCase(Locale.ROOT);
        if (keys.chars().anyMatch(key -> DtmfInfo.KEYS.indexOf(key) < 0)) {
            throw new IllegalStateException("Digits are 0 to 9, *, # and A to D.");
        }
        if (waiting.size() + keys.length() > MAX_WAITING) {
            throw new IllegalStateException("At most " + MAX_WAITING + " digits can wait to be sent.");
        }
        for (int i = 0; i < keys.length(); i++) {
            waiting.add(new Press(keys.charAt(i), inband, i == keys.length() - 1 ? done : null));
        }
        if (keys.isEmpty()) {
            done.complete(null);
        }
    }

    public void echo(char key) {
        if (waiting.size() < MAX_WAITING) {
            waiting.add(new Press(key, false, null));
        }
    }

    public boolean hasEvents() {
        return waiting.stream().anyMatch(press -> !press.inband);
    }

    /** What the slot at this timestamp carries, or null if it is free for other sound. */
    public @Nullable Slot next(int timestamp, int ms) {
        Press press = waiting.peek();
        if (press == null) {
            return null;
        }
        started = elapsedMs == 0 ? timestamp : started;
        Slot slot = new Slot(press.key, press.inband, elapsedMs, ms, started);
        boolean free = !press.inband && endsSent == END_PACKETS;
        elapsedMs += ms;
        endsSent += !free && elapsedMs >= PRESS_MS ? 1 : 0;
        if ((free || press.inband) && elapsedMs >= (PRESS_MS + ms - 1) / ms * ms + GAP_MS) {
            finish(waiting.remove());
        }
        return free ? null : slot;
    }

    private void finish(Press press) {
        elapsedMs = 0;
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
        elapsedMs = 0;
        endsSent = 0;
    }
}
