package rung.media.negotiation;

import java.util.List;
import org.jspecify.annotations.Nullable;
import rung.media.codec.Codec;
import rung.media.rtp.RtpPacket;
import rung.media.sdp.Sdp;
import rung.media.sdp.SdpSyntax;
import rung.media.srtp.CryptoAttribute;
import rung.media.srtp.SrtpMode;

/**
 * Our side of the session: what our last SDP said and our next offer repeats, apart from address and direction.
 *
 * @param index the place of our audio among the m= lines
 * @param before the declined m= lines above it, which every later SDP keeps in place (RFC 3264 §8)
 * @param after those below it
 */
record LocalDescription(
        String protocol,
        PayloadTypes formats,
        int ptime,
        @Nullable CryptoAttribute crypto,
        int index,
        String before,
        String after) {

    static final int USUAL_PTIME = 20;

    static LocalDescription first(List<Codec> codecs, SrtpMode srtp) {
        return new LocalDescription(
                srtp == SrtpMode.REQUIRED ? "RTP/SAVP" : "RTP/AVP",
                PayloadTypes.offering(codecs),
                USUAL_PTIME,
                srtp == SrtpMode.OFF ? null : CryptoAttribute.fresh(),
                0,
                "",
                "");
    }

    /** Takes the stream at the index, and declines all others. */
    static LocalDescription taking(
            List<Sdp.Stream> streams, int index, PayloadTypes formats, @Nullable CryptoAttribute crypto) {
        Sdp.Stream audio = streams.get(index);
        return new LocalDescription(
                audio.protocol(),
                formats,
                ptime(audio, USUAL_PTIME),
                crypto,
                index,
                declined(streams, 0, index),
                declined(streams, index + 1, streams.size()));
    }

    /** The milliseconds of sound that the stream's author wants in a packet, within what fits a datagram. */
    static int ptime(Sdp.Stream stream, int otherwise) {
        int wanted = SdpSyntax.number(stream.attribute("ptime"));
        int most = SdpSyntax.number(stream.attribute("maxptime"));
        int ptime = Math.min(wanted > 0 ? wanted : otherwise, most > 0 ? most : Integer.MAX_VALUE);
        return Math.max(10, Math.min(ptime, RtpPacket.MAX_PTIME));
    }

    private static String declined(List<Sdp.Stream> streams, int from, int to) {
        if (from == to) {
            return "";
        }
        var lines = new StringBuilder();
        for (Sdp.Stream stream : streams.subList(from, to)) {
            String format =
                    stream.formats().isEmpty() ? "0" : stream.formats().get(0).id();
            lines.append("m=" + stream.media() + " 0 " + stream.protocol() + " " + format + "\r\n");
        }
        return lines.toString();
    }

    LocalDescription with(List<Codec> codecs) {
        return new LocalDescription(protocol, formats.with(codecs), ptime, crypto, index, before, after);
    }

    /** The lines between o= and the first m=. */
    static String session(String connection) {
        return "s=Rung\r\nc=" + connection + "\r\nt=0 0\r\n";
    }

    /** The SDP below the o= line. */
    String write(String connection, int port, boolean send, boolean receive) {
        var sdp = new StringBuilder(256);
        sdp.append(session(connection)).append(before);
        sdp.append("m=audio ").append(port).append(' ').append(protocol);
        for (PayloadTypes.Payload payload : formats.payloads()) {
            sdp.append(' ').append(payload.type());
        }
        for (PayloadTypes.Events events : formats.events()) {
            sdp.append(' ').append(events.type());
        }
        sdp.append("\r\n");
        for (PayloadTypes.Payload payload : formats.payloads()) {
            sdp.append("a=rtpmap:").append(payload.type()).append(' ');
            sdp.append(payload.codec().rtpmap).append("\r\n");
        }
        for (PayloadTypes.Events events : formats.events()) {
            sdp.append("a=rtpmap:").append(events.type());
            sdp.append(" telephone-event/").append(events.clockRate()).append("\r\n");
            sdp.append("a=fmtp:").append(events.type()).append(" 0-15\r\n");
        }
        if (crypto != null) {
            sdp.append(crypto.line());
        }
        sdp.append("a=ptime:").append(ptime).append("\r\na=");
        sdp.append(send ? (receive ? "sendrecv" : "sendonly") : (receive ? "recvonly" : "inactive"));
        return sdp.append("\r\n").append(after).toString();
    }
}
