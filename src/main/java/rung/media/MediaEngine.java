package rung.media;

import org.springframework.stereotype.Component;

/** Opens the media sessions of calls. */
@Component
public final class MediaEngine {
    /** Throws {@link NoFreePortException} when audio is on and the pool is empty. */
    public MediaSession open(MediaOptions options) {
        throw new UnsupportedOperationException();
    }
}
