package rung.media;

import org.springframework.stereotype.Component;
import rung.media.stream.AudioMode;
import rung.media.stream.RtpStreams;

/** Opens the media sessions of calls. */
@Component
public final class MediaEngine {
    private final RtpStreams streams;

    public MediaEngine(RtpStreams streams) {
        this.streams = streams;
    }

    /** Throws {@link rung.media.stream.NoFreePortException} when audio is on and no port is free. */
    public MediaSession open(MediaOptions options) {
        return new MediaSession(
                options,
                options.audio() == AudioMode.OFF
                        ? null
                        : streams.open(options.audio(), options.bind(), options.recording()));
    }
}
