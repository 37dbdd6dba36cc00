package rung.media;

import java.net.InetAddress;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import rung.base.Hosts;

/** The offers and answers of one call (RFC 3264). It takes one audio stream, and touches no socket. */
final class Negotiation {
    private static final List<String> PLAIN = List.of("RTP/AVP", "RTP/AVPF");
    private static final List<String> SECURE = List.of("RTP/SAVP", "RTP/SAVPF");
    private static final List<Codec> ALL_CODECS = List.of(Codec.values());

    private final MediaOptions options;
    private final int port;
    private final Versions versions = new Versions();
    private @Nullable Terms terms;
    private boolean localHold;
    private boolean offeredHold;
    private boolean remoteHold;

    /** The user's own SDP below its o= line, for as long as it is the last that we sent. */
    private @Nullable String usersBody;

    /** An answer, and what it settles. */
    record Answer(String sdp, Agreement agreement) {}

    Negotiation(MediaOptions options, int port) {
        this.options = options;
        this.port = port;
    }

    boolean remoteHold() {
        return remoteHold;
    }

    /** Says what we want, not what the peer last allowed, or a hold could never end (RFC 6337 §5.3). */
    String offer(InetAddress advertised, boolean hold) {
        offeredHold = hold;
        String connection = Versions.connection(Hosts.bare(advertised));
        if (usersBody != null) {
            return versions.stamp(hold ? held(usersBody) : usersBody, connection);
        }
        return versions.stamp(terms().write(connection, port, true, !hold), connection);
    }

    private static String held(String body) {
        return body.replaceAll("(?im)^a=(sendrecv|sendonly|recvonly|inactive)\\s*\\n", "")
                .replaceFirst("(?m)^m=", "a=sendonly\r\nm=");
    }

    void useOffer(String text) {
        offeredHold = false;
        usersBody = text.lines()
                .map(String::strip)
                .filter(line -> !line.isEmpty() && !line.startsWith("v=") && !line.startsWith("o="))
                .collect(Collectors.joining("\r\n", "", "\r\n"));
        Sdp sdp;
        try {
            sdp = Sdp.parse(text);
        } catch (SdpException brokenOnPurpose) {
            return; // A user may well want to see what a server makes of it.
        }
        if (sdp.origin() != null) {
            versions.continueFrom(sdp.origin(), usersBody);
        }
        int index = audioIndex(sdp.streams(), 0);
        if (index >= 0) {
            Sdp.Stream audio = sdp.streams().get(index);
            terms = Terms.taking(sdp.streams(), index, Formats.of(audio, ALL_CODECS), Crypto.best(audio));
        }
    }

    void offerRefused() {
        offeredHold = localHold;
    }

    /** Null when the user's own offer led to something that we cannot send. */
    @Nullable
    Agreement acceptAnswer(String text) throws SdpException {
        try {
            return agreeTo(Sdp.parse(text).streams());
        } catch (SdpException unusable) {
            if (usersBody == null) {
                throw unusable;
            }
            return null;
        }
    }

    private Agreement agreeTo(List<Sdp.Stream> streams) throws SdpException {
        Terms ours = terms();
        int index = audioIndex(streams, ours.index());
        if (index < 0) {
            throw new SdpException("The answer accepts no audio stream.");
        }
        Sdp.Stream peer = streams.get(index);
        Formats theirs = common(peer, "answer", usersBody == null ? options.codecs() : ALL_CODECS);
        Crypto ourKey = ours.crypto();
        Crypto theirKey = ourKey == null ? null : Crypto.find(peer, ourKey.suite());
        if (theirKey == null && (secure(peer.protocol()) || secure(ours.protocol()) || required())) {
            throw new SdpException(
                    ourKey == null
                            ? "The answer asks for SRTP, which was not offered."
                            : "The answer has no a=crypto line for " + ourKey.suite() + ", and SRTP is required.");
        }
        localHold = offeredHold;
        // Many peers answer a hold with "inactive" without meaning a hold of their own.
        remoteHold = !listens(peer) && (remoteHold || !localHold);
        // The user's own SDP sends the peer's audio wherever it says, so none is expected here.
        boolean receive = talks(peer) && !localHold && usersBody == null;
        int ptime = Terms.ptime(peer, ours.ptime());
        return new Agreement(
                peer,
                theirs,
                ours.formats(),
                ptime,
                listens(peer),
                receive,
                theirKey == null ? null : ourKey,
                theirKey);
    }

    void check(String offer) throws SdpException {
        choose(Sdp.parse(offer).streams());
    }

    Answer answer(String offer, InetAddress advertised, boolean hold) throws SdpException {
        List<Sdp.Stream> streams = Sdp.parse(offer).streams();
        Choice choice = choose(streams);
        Sdp.Stream peer = streams.get(choice.index);
        // The usual order defers to the offerer's (RFC 3264 §6.1); one that the user changed does not.
        Codec favourite = options.codecs().get(0);
        Formats formats = favourite == Codec.PCMU ? choice.formats : choice.formats.preferring(favourite);
        Crypto ourKey = choice.key == null ? null : choice.key.answeredWith(ourKey());
        terms = Terms.taking(streams, choice.index, formats, ourKey);
        usersBody = null;
        localHold = hold;
        offeredHold = hold;
        boolean send = listens(peer);
        boolean receive = talks(peer) && !hold;
        remoteHold = !send;
        String connection = Versions.connection(Hosts.bare(advertised));
        return new Answer(
                versions.stamp(terms.write(connection, port, send, receive), connection),
                new Agreement(peer, formats, formats, terms.ptime(), send, receive, ourKey, choice.key));
    }

    private record Choice(
            int index, Formats formats, @Nullable Crypto key) {}

    /** The audio stream already in use, else the first encrypted one that will do, else the first that will do. */
    private Choice choose(List<Sdp.Stream> streams) throws SdpException {
        Choice best = null;
        SdpException refusal = null;
        for (int index = 0; index < streams.size(); index++) {
            Sdp.Stream stream = streams.get(index);
            if (!liveAudio(stream)) {
                continue;
            }
            try {
                Crypto key = offeredKey(stream);
                var choice = new Choice(index, common(stream, "offer", options.codecs()), key);
                if (terms != null && terms.index() == index) {
                    return choice;
                }
                best = best == null || (best.key == null && key != null) ? choice : best;
            } catch (SdpException unusable) {
                refusal = refusal == null ? unusable : refusal;
            }
        }
        if (best == null) {
            throw refusal != null ? refusal : new SdpException("The offer has no audio stream.");
        }
        return best;
    }

    private @Nullable Crypto offeredKey(Sdp.Stream stream) throws SdpException {
        boolean secure = secure(stream.protocol());
        if (!secure && !PLAIN.contains(stream.protocol().toUpperCase(Locale.ROOT))) {
            throw new SdpException("The offer's audio uses " + SdpException.quote(stream.protocol())
                    + ", and this phone has only RTP/AVP and RTP/SAVP with SDES keys.");
        }
        if (options.srtp() == SrtpMode.OFF) {
            if (secure) {
                throw new SdpException("The offer requires SRTP, and this phone's srtp is off.");
            }
            return null;
        }
        Crypto key = Crypto.best(stream);
        if (key == null && (secure || required())) {
            throw new SdpException("SRTP is required by " + (secure ? "the offer" : "this phone")
                    + ", and the offer has no usable a=crypto line for " + Crypto.SHA1_80 + ".");
        }
        return key;
    }

    private static Formats common(Sdp.Stream stream, String role, List<Codec> codecs) throws SdpException {
        if (stream.address() == null) {
            throw new SdpException("The " + role + " has no c= line with an address for its audio.");
        }
        Formats formats = Formats.of(stream, codecs);
        if (formats.payloads().isEmpty()) {
            String theirs = stream.formats().stream()
                    .map(format -> format.encoding() != null ? format.encoding() : format.id())
                    .collect(Collectors.joining(", "));
            throw new SdpException("No codec in common: the " + role + " has "
                    + (theirs.isEmpty() ? "none" : SdpException.quote(theirs)) + "; this phone has "
                    + codecs.stream().map(Codec::name).collect(Collectors.joining(", ")) + ".");
        }
        return formats;
    }

    /** Looks beyond the expected place, because some peers leave declined streams out of an answer. */
    private static int audioIndex(List<Sdp.Stream> streams, int expected) {
        if (expected < streams.size() && liveAudio(streams.get(expected))) {
            return expected;
        }
        for (int index = 0; index < streams.size(); index++) {
            if (liveAudio(streams.get(index))) {
                return index;
            }
        }
        return -1;
    }

    private Terms terms() {
        if (terms == null) {
            terms = Terms.first(options);
        }
        return terms;
    }

    private Crypto ourKey() {
        Crypto key = terms == null ? null : terms.crypto();
        return key != null ? key : Crypto.fresh();
    }

    private boolean required() {
        return options.srtp() == SrtpMode.REQUIRED;
    }

    private static boolean secure(String protocol) {
        return SECURE.contains(protocol.toUpperCase(Locale.ROOT));
    }

    private static boolean liveAudio(Sdp.Stream stream) {
        return stream.port() != 0 && stream.media().equals("audio");
    }

    private static boolean listens(Sdp.Stream stream) {
        String address = stream.address();
        return stream.direction().contains("recv") && address != null && !Addresses.unspecified(address);
    }

    private static boolean talks(Sdp.Stream stream) {
        return stream.direction().startsWith("send");
    }
}
