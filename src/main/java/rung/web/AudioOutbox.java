package rung.web;

import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.Queue;
import org.jspecify.annotations.Nullable;
import rung.media.live.AudioListener;
import rung.media.live.JitterBuffer;
import rung.media.timeline.DtmfMode;
import rung.media.timeline.SoundKind;
import rung.media.timeline.Timeline;

/** The sound and events that wait for one client of the audio socket. A client that is far behind loses the oldest. */
final class AudioOutbox implements AudioListener {
    private static final int MOST_FRAMES = 2000 / JitterBuffer.FRAME_MS;
    private static final int MOST_EVENTS = 256;

    /** All else in the outbox is sent as JSON. */
    record Frame(short[] samples, int rate) {}

    record Began(String type, SoundKind kind, Instant time) {}

    record Stopped(String type, SoundKind kind, Instant time, long ms) {}

    record Digit(String type, char key, DtmfMode mode, Instant time) {}

    record Reply(String type, Instant time, long ms) {}

    record Dropped(String type, long ms, long events) {}

    private final Runnable onNews;
    private final Runnable onCallEnd;
    private final Queue<Object> items = new ArrayDeque<>();
    private int frames;
    private long droppedFrames;
    private long droppedEvents;

    AudioOutbox(Runnable onNews, Runnable onCallEnd) {
        this.onNews = onNews;
        this.onCallEnd = onCallEnd;
    }

    void add(Object item) {
        queue(item);
        onNews.run();
    }

    private synchronized void queue(Object item) {
        items.add(item);
        frames += item instanceof Frame ? 1 : 0;
        if (frames > MOST_FRAMES) {
            dropOldest(true);
            frames--;
            droppedFrames++;
        } else if (items.size() - frames > MOST_EVENTS) {
            dropOldest(false);
            droppedEvents++;
        }
    }

    private void dropOldest(boolean frame) {
        for (Iterator<Object> each = items.iterator(); each.hasNext(); ) {
            if ((each.next() instanceof Frame) == frame) {
                each.remove();
                return;
            }
        }
    }

    synchronized @Nullable Object take() {
        if (droppedFrames > 0 || droppedEvents > 0) {
            Dropped dropped = new Dropped("dropped", droppedFrames * JitterBuffer.FRAME_MS, droppedEvents);
            droppedFrames = droppedEvents = 0;
            return dropped;
        }
        Object item = items.poll();
        frames -= item instanceof Frame ? 1 : 0;
        return item;
    }

    @Override
    public void sound(short[] samples, int rate) {
        add(new Frame(samples, rate));
    }

    @Override
    public void digit(char key, DtmfMode mode, Instant time) {
        add(new Digit("digit", key, mode, time));
    }

    @Override
    public void began(SoundKind kind, Instant start) {
        add(new Began(kind == SoundKind.SPEECH ? "speech-started" : "tone-started", kind, start));
    }

    @Override
    public void ended(Timeline.Sound sound) {
        String type = sound.kind() == SoundKind.SPEECH ? "speech-stopped" : "tone-stopped";
        add(new Stopped(type, sound.kind(), sound.end(), sound.ms()));
    }

    @Override
    public void replied(Timeline.ReplyDelay delay) {
        add(new Reply("reply", delay.time(), delay.ms()));
    }

    @Override
    public void callEnded() {
        onCallEnd.run();
    }
}
