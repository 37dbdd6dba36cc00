package rung.diagnosis;

import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import rung.media.sdp.Sdp;
import rung.media.sdp.SdpException;
import rung.wire.Traced;

/**
 * The audio that a message's SDP offers or accepts, by the reading that calls use too.
 *
 * @param codecs without telephone-event and comfort noise, which carry no speech
 */
record DescribedAudio(List<String> codecs, boolean secure) {

    /** Null if there is no SDP that can be read, or it has no audio. */
    static @Nullable DescribedAudio in(@Nullable Traced traced) {
        String sdp = traced == null ? null : traced.message().sdp();
        List<Sdp.Stream> streams;
        try {
            streams = sdp == null ? List.of() : audio(Sdp.parse(sdp));
        } catch (SdpException unreadable) {
            return null;
        }
        if (streams.isEmpty()) {
            return null;
        }
        List<String> codecs = streams.stream()
                .flatMap(stream -> stream.formats().stream())
                .map(DescribedAudio::name)
                .filter(name -> !name.equals("TELEPHONE-EVENT") && !name.equals("CN"))
                .distinct()
                .toList();
        return new DescribedAudio(codecs, streams.get(0).protocol().contains("SAVP"));
    }

    /** The streams in use, or else all: a refusal lists its codecs under port 0 (RFC 3264 §9). */
    private static List<Sdp.Stream> audio(Sdp sdp) {
        List<Sdp.Stream> live =
                sdp.streams().stream().filter(Sdp.Stream::liveAudio).toList();
        return live.isEmpty()
                ? sdp.streams().stream()
                        .filter(stream -> stream.media().equals("audio"))
                        .toList()
                : live;
    }

    private static String name(Sdp.Format format) {
        String encoding = format.encoding();
        return encoding == null ? "payload type " + format.id() : encoding.toUpperCase(Locale.ROOT);
    }
}
