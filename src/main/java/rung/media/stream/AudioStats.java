package rung.media.stream;

import org.jspecify.annotations.Nullable;

/**
 * A call's audio figures at one moment.
 *
 * @param heard whether sound arrived, not merely packets
 * @param mos the E-model's estimate, null until a packet has arrived
 * @param remotePacketsLost how many of our packets the peer's RTCP says it missed
 * @param sendingMs how long the negotiated direction had us send RTP
 * @param expectingMs how long the negotiated direction had us expect RTP
 * @param spoke whether we sent sound of our own, the tone or a clip, rather than only silence or an echo
 */
public record AudioStats(
        @Nullable String codec,
        long packetsSent,
        long packetsReceived,
        long packetsLost,
        double jitterMs,
        boolean heard,
        @Nullable Double mos,
        boolean srtp,
        @Nullable String local,
        @Nullable String remote,
        @Nullable Long remotePacketsLost,
        long sendingMs,
        long expectingMs,
        boolean spoke) {}
