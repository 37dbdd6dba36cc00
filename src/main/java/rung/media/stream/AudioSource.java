package rung.media.stream;

import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import rung.media.codec.Codec;
import rung.media.wav.Clip;

/** The samples that a call sends: a clip while one plays, and otherwise what its mode says. */
final class AudioSource {
    /** 440 Hz at a quarter of full scale: 11 whole cycles. */
    private static final short[] TONE = new short[200];

    /** What an echo gathers before it starts, so that uneven arrival leaves no holes in it. */
    private static final int ECHO_CUSHION = 40 * Codec.SAMPLES_PER_MS;

    static {
        for (int i = 0; i < TONE.length; i++) {
            TONE[i] = (short) Math.round(8192 * Math.sin(2 * Math.PI * 440 * i / Codec.RATE));
        }
    }

    private final AudioMode mode;
    private int tonePhase;

    private final short[] echo;
    private long echoIn;
    private long echoOut;
    private int echoWaited;

    private @Nullable Clip clip;
    private int clipAt;
    private @Nullable CompletableFuture<Void> clipDone;

    AudioSource(AudioMode mode) {
        this.mode = mode;
        this.echo = new short[mode == AudioMode.ECHO ? Codec.RATE / 2 : 0];
    }

    void play(Clip next, CompletableFuture<Void> done) {
        abandon("Another clip was played before this one ended.");
        clip = next;
        clipDone = done;
    }

    void abandon(String why) {
        CompletableFuture<Void> done = endClip();
        if (done != null) {
            done.completeExceptionally(new IllegalStateException(why));
        }
    }

    private @Nullable CompletableFuture<Void> endClip() {
        CompletableFuture<Void> done = clipDone;
        clip = null;
        clipAt = 0;
        clipDone = null;
        return done;
    }

    boolean isOurOwn() {
        return mode == AudioMode.TONE || clipDone != null;
    }

    void arrived(short[] samples, int count) {
        if (mode == AudioMode.ECHO) {
            for (int i = 0; i < count; i++) {
                echo[(int) (echoIn++ % echo.length)] = samples[i];
            }
            echoOut = Math.max(echoOut, echoIn - echo.length);
        }
    }

    void fill(short[] samples, int count) {
        if (clip != null && clipDone != null && clipAt == clip.size()) {
            clipDone.complete(null);
            endClip();
        }
        int filled = 0;
        if (clip != null) {
            while (filled < count && clipAt < clip.size()) {
                samples[filled++] = clip.sample(clipAt++);
            }
        } else if (mode == AudioMode.TONE) {
            for (; filled < count; filled++) {
                samples[filled] = TONE[tonePhase];
                tonePhase = tonePhase + 1 == TONE.length ? 0 : tonePhase + 1;
            }
        } else if (mode == AudioMode.ECHO) {
            filled = fillWithEcho(samples, count);
        }
        Arrays.fill(samples, filled, count, (short) 0);
    }

    private int fillWithEcho(short[] samples, int count) {
        int ready = (int) Math.min(count, echoIn - echoOut);
        if (ready > 0 && echoWaited < ECHO_CUSHION) {
            echoWaited += count;
            return 0;
        }
        for (int i = 0; i < ready; i++) {
            samples[i] = echo[(int) (echoOut++ % echo.length)];
        }
        echoWaited = ready < count ? 0 : echoWaited;
        return ready;
    }
}
