package rung.media.stream;

import java.util.concurrent.CompletableFuture;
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
    private volatile @Nullable Voice voice;
    private boolean ended;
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

    /** Any thread may call. */
    synchronized boolean speak(Voice next) {
        Voice current = voice;
        if (ended) {
            next.callEnded();
        } else if (current == null || current.equals(next) || current.giveWay()) {
            voice = next;
        } else {
            return false;
        }
        return true;
    }

    synchronized void end() {
        ended = true;
        Voice last = voice;
        voice = null;
        if (last != null) {
            last.callEnded();
        }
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
        Pcm own = playing != null ? fromClip(playing, scratch, ms) : fromVoice(scratch, ms, true);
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

    /** Drops what a voice says while nothing is sent. A microphone would otherwise be heard late ever after. */
    void skip(Pcm scratch, int ms) {
        fromVoice(scratch, ms, false);
    }

    private @Nullable Pcm fromVoice(Pcm sound, int ms, boolean sent) {
        Voice speaker = voice;
        return speaker != null && speaker.read(sound.silence(speaker.rate(), ms), sound.count(), sent) ? sound : null;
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
