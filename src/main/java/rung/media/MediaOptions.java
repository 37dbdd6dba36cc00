package rung.media;

import java.net.InetAddress;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rung.media.codec.Codec;
import rung.media.srtp.SrtpMode;
import rung.media.stream.AudioMode;

/**
 * One call's choices.
 *
 * @param codecs in order of preference; empty offers PCMU and PCMA, and takes any from a peer that has neither
 * @param recording where to write what is received; missing directories are made
 * @param bind the address of the RTP sockets, or null for all interfaces
 */
public record MediaOptions(
        AudioMode audio,
        List<Codec> codecs,
        SrtpMode srtp,
        @Nullable Path recording,
        @Nullable InetAddress bind) {

    public MediaOptions {
        if (codecs.size() > 1) {
            codecs = codecs.stream().distinct().toList();
        }
    }
}
