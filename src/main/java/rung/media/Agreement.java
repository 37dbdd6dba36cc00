package rung.media;

import java.net.InetSocketAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What an offer and its answer came to.
 *
 * @param peer the peer's audio stream
 * @param theirs the peer's payload types, which we send with; the first is the codec in use
 * @param ours our own payload types
 * @param ourKey null, like theirKey, when the audio is not encrypted
 */
record Agreement(
        Sdp.Stream peer,
        Formats theirs,
        Formats ours,
        int ptime,
        boolean send,
        boolean receive,
        @Nullable Crypto ourKey,
        @Nullable Crypto theirKey) {

    Formats.Payload payload() {
        return theirs.payloads().get(0);
    }

    /** Goes by our numbers, but forgives a peer that sends with its own. */
    @Nullable
    Codec codec(int type) {
        Codec codec = ours.codec(type);
        return codec != null || type == ours.eventType() ? codec : theirs.codec(type);
    }

    boolean isEvent(int type) {
        return type == ours.eventType() || (type == theirs.eventType() && ours.codec(type) == null);
    }

    boolean sendsEvents() {
        return send && theirs.eventType() != Formats.NONE;
    }

    @Nullable
    InetSocketAddress rtpAddress() {
        return Addresses.unicast(peer.address(), peer.port());
    }

    /** The next port, unless a=rtcp names another, perhaps with an address (RFC 3605). */
    @Nullable
    InetSocketAddress rtcpAddress() {
        String attribute = peer.attribute("rtcp");
        int port = SdpReader.number(attribute);
        if (attribute == null || port <= 0) {
            return Addresses.unicast(peer.address(), peer.port() + 1);
        }
        List<String> words = SdpReader.words(attribute);
        String host = SdpReader.address(words.subList(1, words.size()));
        return Addresses.unicast(host == null || Addresses.unspecified(host) ? peer.address() : host, port);
    }
}
