package rung.media.stream;

import rung.media.live.AudioListener;
import rung.media.live.LiveAudio;
import rung.media.live.Voice;

/** Takes those who listen and speak over to a stream's loop. */
record StreamAudio(MediaLoop loop, Audience audience, AudioSource source, StreamCounters counters)
        implements LiveAudio {
    @Override
    public void listen(AudioListener listener) {
        loop.execute(() -> audience.add(listener, counters.currentSound()));
    }

    @Override
    public void leave(AudioListener listener) {
        loop.execute(() -> audience.remove(listener));
    }

    @Override
    public boolean speak(Voice voice) {
        return source.speak(voice);
    }
}
