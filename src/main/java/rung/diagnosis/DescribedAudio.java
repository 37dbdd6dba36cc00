package rung.diagnosis;

import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import rung.media.sdp.Sdp;
import rung.media.sdp.SdpException;

/**
 * The audio that a message's SDP offers or accepts, by the reading that calls use too.
 *
 * @param codecs without telephone-event and comfort noise, which carry no speech
 * @param live false if every audio stream has port 0
 * @param secure whether its profile is SRTP's
 * @param keyed whether it has a key for SRTP, under either profile
 */
record DescribedAudio(List<String> codecs, boolean live, boolean secure, boolean keyed) {

    /** Null if there is no SDP that can be read, or it has no audio. */
    static @Nullable DescribedAudio in(@Nullable Hop hop) {
        String sdp = hop == null ? null : hop.message().sdp();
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
        Sdp.Stream first = streams.get(0);
        return new DescribedAudio(
                codecs, first.liveAudio(), first.protocol().contains("SAVP"), first.attribute("crypto") != null);
    }

    /** What to try about SRTP when this offer is refused. */
    String srtpAdvice(Host offerer) {
        if (secure) {
            return "may not do SRTP: " + (offerer.own() ? "set srtp to optional or off." : "offer RTP/AVP.");
        }
        String insists = "insist on SRTP: " + (offerer.own() ? "set srtp to required." : "offer RTP/SAVP with a key.");
        if (!keyed) {
            return "may " + insists;
        }
        return "may refuse a=crypto under RTP/AVP, as FreeSWITCH does: "
                + (offerer.own() ? "set srtp to off." : "leave the key out.") + " Or it may " + insists;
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
