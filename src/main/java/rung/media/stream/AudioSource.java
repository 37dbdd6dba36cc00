package rung.media.stream;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import rung.media.codec.Codec;
import rung.media.codec.Pcm;
import rung.media.codec.Resampler;
import rung.media.live.Voice;
import rung.media.wav.Clip;

/** The sound that a call sends: a clip while one plays, else a voice that speaks into it, else what its mode says. */
final class AudioSource {
    private final AudioMode mode;
    private final Resampler resampler = Resampler.live();
    private final AtomicReference<@Nullable Voice> voice = new AtomicReference<>();
    private @Nullable EchoLine echo;
    private boolean echoesSound;
    private @Nullable Playing playing;

    // Of the last packet.
    private int loudMs;
    private boolean ownSound;
    private boolean anySound;

    private static final class Playing {
        final Clip clip;
        final CompletableFuture<Void> done;
        int at;

        Playing(Clip clip, CompletableFuture<Void> done) {
            this.clip = clip;
            this.done = done;
        }
    }

    AudioSource(AudioMode mode) {
        this.mode = mode;
    }

    /** Any thread may call, as it may {@link #hush}. */
    boolean speak(Voice next) {
        return voice.compareAndSet(null, next) || next.equals(voice.get());
    }

    void hush(Voice which) {
        voice.compareAndSet(which, null);
    }

    void agreed(Codec codec) {
        if (mode == AudioMode.ECHO && (echo == null || echo.rate() != codec.sampleRate)) {
            echo = new EchoLine(codec.sampleRate);
        }
    }

    void play(Clip next, CompletableFuture<Void> done) {
        abandon("Another clip was played before this one ended.");
        playing = new Playing(next, done);
    }

    void abandon(String why) {
        Playing was = playing;
        playing = null;
        if (was != null) {
            was.done.completeExceptionally(new IllegalStateException(why));
        }
    }

    void arrived(Pcm sound, boolean loud) {
        if (echo != null) {
            echo.add(sound);
            echoesSound = loud;
        }
    }

    /** The next packet's sound at that rate; null for the steady tone or silence. */
    @Nullable
    Pcm next(Pcm scratch, int rate, int ms) {
        if (playing != null && playing.at == playing.clip.size()) {
            CompletableFuture<Void> done = playing.done;
            playing = null;
            done.complete(null);
        }
        Pcm own = playing != null ? fromClip(playing, scratch, ms) : fromVoice(scratch, ms);
        loudMs = own == null ? -1 : own.loudMs();
        ownSound = own == null ? mode == AudioMode.TONE : playing != null || loudMs >= 0;
        anySound = ownSound || (own == null && echoesSound);
        if (own != null) {
            return resampler.convert(own, rate);
        }
        return echo == null ? null : echo.take(scratch, ms);
    }

    private static Pcm fromClip(Playing playing, Pcm sound, int ms) {
        short[] samples = sound.silence(playing.clip.rate(), ms);
        for (int i = 0; i < sound.count() && playing.at < playing.clip.size(); i++) {
            samples[i] = playing.clip.sample(playing.at++);
        }
        return sound;
    }

    /** Takes the voice's next sound, if there is a voice. */
    @Nullable
    Pcm fromVoice(Pcm sound, int ms) {
        Voice speaker = voice.get();
        if (speaker == null) {
            return null;
        }
        speaker.read(sound.silence(speaker.rate(), ms), sound.count());
        return sound;
    }

    /** How far into the last packet a clip or a voice was to be heard; -1 if not at all. */
    int loudMs() {
        return loudMs;
    }

    /** Whether the last packet had sound of our own, and not only silence or an echo. */
    boolean ownSound() {
        return ownSound;
    }

    boolean anySound() {
        return anySound;
    }
}
