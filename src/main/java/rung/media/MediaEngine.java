package rung.media;

import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import rung.media.stream.AudioMode;
import rung.media.stream.RtpStream;
import rung.media.stream.RtpStreams;

/** Opens the media sessions of calls. */
@Component
public final class MediaEngine {
    /** About what a stream takes in memory, with its sockets, an echo and a full timeline, in G.711. */
    public static final long STREAM_BYTES = 32 << 10;

    private final RtpStreams streams;

    public MediaEngine(RtpStreams streams) {
        this.streams = streams;
    }

    /** Throws {@link rung.media.stream.NoFreePortException} when audio is on and no port is free. */
    public MediaSession open(MediaOptions options) {
        return new MediaSession(options, stream(options));
    }

    /** The same for a session that loses on purpose those of its packets that pass the test, counted from 1. */
    public MediaSession openLossy(MediaOptions options, LongPredicate dropped) {
        RtpStream stream = stream(options);
        if (stream != null) {
            stream.drop(dropped);
        }
        return new MediaSession(options, stream);
    }

    /** False if a thread that paces audio has died. */
    public boolean alive() {
        return streams.alive();
    }

    /** Whether all but a tenth of the ports are taken. */
    public boolean shortOfPorts() {
        return streams.shortOfPorts();
    }

    private @Nullable RtpStream stream(MediaOptions options) {
        return options.audio() == AudioMode.OFF
                ? null
                : streams.open(options.audio(), options.bind(), options.recording());
    }
}
