package rung.media.stream;

import java.time.Instant;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import rung.media.hearing.Hearing;
import rung.media.timeline.DtmfMode;
import rung.media.timeline.SoundKind;
import rung.media.timeline.Timeline;

/** Passes what is recognised in a stream on to its figures, its listeners and its call. */
final class Recognised implements Hearing.Listener {
    private final AudioMode mode;
    private final StreamCounters counters;
    private final Audience audience;
    private final Hearing hearing = new Hearing(this);
    private Consumer<Character> onDigit = key -> {};
    private Runnable onNews = () -> {};
    private boolean anyNews;
    private @Nullable EchoTest test;

    Recognised(AudioMode mode, StreamCounters counters, Audience audience) {
        this.mode = mode;
        this.counters = counters;
        this.audience = audience;
    }

    Hearing hearing() {
        return hearing;
    }

    void onDigit(Consumer<Character> listener) {
        onDigit = listener;
    }

    void onNews(Runnable listener) {
        onNews = listener;
        if (anyNews) {
            listener.run();
        }
    }

    /** Something has changed that a client may be waiting for. */
    void news() {
        anyNews = true;
        onNews.run();
    }

    void await(EchoTest next) {
        test = next;
        hearing.seek(next.probe);
        next.done.whenComplete((found, failure) -> {
            test = null;
            hearing.seek(null);
        });
    }

    /** A press that came in the stream. */
    void press(char key, DtmfMode mode, long ms) {
        if (counters.pressed(ms, key, mode)) {
            announce(key, mode, ms);
            onDigit.accept(key);
        }
    }

    void announce(char key, DtmfMode mode, long ms) {
        audience.tell(listener -> listener.digit(key, mode, Instant.ofEpochMilli(ms)));
    }

    @Override
    public void digit(char key, long ms) {
        press(key, DtmfMode.INBAND, ms);
    }

    @Override
    public void held(long ms) {
        counters.held(DtmfMode.INBAND, ms);
    }

    @Override
    public void began(SoundKind kind, long ms) {
        counters.began(kind, ms);
        audience.tell(listener -> listener.began(kind, Instant.ofEpochMilli(ms)));
        news();
    }

    @Override
    public void ended(long ms) {
        Timeline.Sound sound = counters.ended(ms);
        if (sound != null) {
            audience.tell(listener -> listener.ended(sound));
            news();
        }
    }

    @Override
    public void onset(long ms, boolean likeOurTone) {
        // Our tone comes back from an echo just after a clip or digits, when it sets in again.
        Timeline.ReplyDelay delay = likeOurTone && mode == AudioMode.TONE ? null : counters.onset(ms);
        if (delay != null) {
            audience.tell(listener -> listener.replied(delay));
            news();
        }
    }

    @Override
    public void echo(long ms) {
        if (test != null) {
            long delayMs = Math.max(0, ms - counters.wall(test.sentAt()));
            counters.delays(delays -> delays.echoed(delayMs));
            test.done.complete(null);
            news();
        }
    }
}
