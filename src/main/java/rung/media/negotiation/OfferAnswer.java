package rung.media.negotiation;

import java.net.InetAddress;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import rung.base.Hosts;
import rung.media.codec.Codec;
import rung.media.sdp.Sdp;
import rung.media.sdp.SdpException;
import rung.media.srtp.CryptoAttribute;
import rung.media.srtp.SrtpMode;

/** The offers and answers of one call (RFC 3264). It takes one audio stream, and touches no socket. */
public final class OfferAnswer {
    private static final List<String> PLAIN = List.of("RTP/AVP", "RTP/AVPF");
    private static final List<String> SECURE = List.of("RTP/SAVP", "RTP/SAVPF");

    private static final String NO_SESSION =
            "v=0\r\no=- 0 0 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\n";

    private final CodecChoice codecs;
    private final SrtpMode srtp;
    private final int port;
    private final OriginLine origin = new OriginLine();
    private @Nullable LocalDescription local;
    /** An offer of all our codecs, which takes the place of {@code local} if it is answered. */
    private @Nullable LocalDescription widened;

    private boolean agreed;
    private boolean localHold;
    private boolean offeredHold;
    private boolean remoteHold;

    /** The user's own SDP below its o= line, for as long as it is the last that we sent. */
    private @Nullable String usersBody;

    /** An answer, and what it settles: nothing yet, if the offer had no streams. */
    public record Answer(String sdp, @Nullable Agreement agreement) {}

    /** Where the exchange stood at one moment. */
    public static final class State {
        private final @Nullable LocalDescription local;
        private final boolean agreed;
        private final boolean localHold;
        private final boolean offeredHold;
        private final boolean remoteHold;
        private final @Nullable String usersBody;

        private State(OfferAnswer now) {
            local = now.local;
            agreed = now.agreed;
            localHold = now.localHold;
            offeredHold = now.offeredHold;
            remoteHold = now.remoteHold;
            usersBody = now.usersBody;
        }
    }

    /** {@code codecs} are in order of preference; none means the usual ones. */
    public OfferAnswer(List<Codec> codecs, SrtpMode srtp, int port) {
        this.codecs = new CodecChoice(codecs);
        this.srtp = srtp;
        this.port = port;
    }

    /** The answer to an offer that must have one, though the call will not go on: it declines every stream. */
    public static String declineAll(String offer) {
        StringBuilder answer = new StringBuilder(NO_SESSION);
        try {
            for (Sdp.Stream stream : Sdp.parse(offer).streams()) {
                String formats = stream.formats().stream()
                        .map(format -> " " + format.id())
                        .collect(Collectors.joining());
                answer.append("m=" + stream.media() + " 0 " + stream.protocol() + formats + "\r\n");
            }
        } catch (SdpException unreadable) {
            // It has no streams to name.
        }
        return answer.toString();
    }

    public State save() {
        return new State(this);
    }

    /** The version in o= stays, so that none ever stands for two descriptions. */
    public void restore(State state) {
        local = state.local;
        widened = null;
        agreed = state.agreed;
        localHold = state.localHold;
        offeredHold = state.offeredHold;
        remoteHold = state.remoteHold;
        usersBody = state.usersBody;
    }

    /** Whether any offer of a stream has had its answer. */
    public boolean agreed() {
        return agreed;
    }

    public boolean localHold() {
        return localHold;
    }

    public boolean remoteHold() {
        return remoteHold;
    }

    /** Says what we want, not what the peer last allowed, or a hold could never end (RFC 6337 §5.3). */
    public String offer(InetAddress advertised, boolean hold) {
        widened = null;
        return write(advertised, hold);
    }

    /** For a peer that asks for an offer, perhaps on behalf of somebody new: all that we can do (RFC 3261 §14.2). */
    public String fullOffer(InetAddress advertised, boolean hold) {
        widened = usersBody == null ? localDescription().with(codecs.offered) : null;
        return write(advertised, hold);
    }

    private String write(InetAddress advertised, boolean hold) {
        offeredHold = hold;
        String connection = OriginLine.connection(Hosts.bare(advertised));
        if (usersBody != null) {
            return origin.stamp(hold ? held(usersBody) : usersBody, connection);
        }
        return origin.stamp(offered().write(connection, port, true, !hold), connection);
    }

    private static String held(String body) {
        return body.replaceAll("(?im)^a=(sendrecv|sendonly|recvonly|inactive)\\s*\\n", "")
                .replaceFirst("(?m)^m=", "a=sendonly\r\nm=");
    }

    public void useOffer(String text) {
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
            origin.continueFrom(sdp.origin(), usersBody);
        }
        int index = audioIndex(sdp.streams(), 0);
        if (index >= 0) {
            Sdp.Stream audio = sdp.streams().get(index);
            local = LocalDescription.taking(
                    sdp.streams(), index, PayloadTypes.of(audio, Codec.ALL), CryptoAttribute.best(audio));
        }
    }

    public void offerRefused() {
        widened = null;
        offeredHold = localHold;
    }

    /** Null when the user's own offer led to something that we cannot send. */
    public @Nullable Agreement acceptAnswer(String text) throws SdpException {
        try {
            return agreeTo(Sdp.parse(text).streams());
        } catch (SdpException unusable) {
            if (usersBody == null) {
                throw unusable;
            }
            agreed = true;
            return null;
        }
    }

    private Agreement agreeTo(List<Sdp.Stream> streams) throws SdpException {
        LocalDescription ours = offered();
        int index = audioIndex(streams, ours.index());
        if (index < 0) {
            throw new SdpException(
                    disabled(streams)
                            ? "The answer accepts no audio stream: its port is 0, so it is disabled."
                            : "The answer accepts no audio stream.");
        }
        Sdp.Stream peer = streams.get(index);
        PayloadTypes theirs = (usersBody == null ? codecs : CodecChoice.ANY).accepting(peer, ours.formats());
        CryptoAttribute ourKey = ours.crypto();
        CryptoAttribute theirKey = ourKey == null ? null : CryptoAttribute.find(peer, ourKey.suite());
        if (theirKey == null && (secure(peer.protocol()) || secure(ours.protocol()) || required())) {
            throw new SdpException(
                    ourKey == null
                            ? "The answer asks for SRTP, which was not offered."
                            : "The answer has no a=crypto line for " + ourKey.suite() + ", and SRTP is required.");
        }
        local = ours;
        widened = null;
        agreed = true;
        localHold = offeredHold;
        // Many peers answer a hold with "inactive" without meaning a hold of their own.
        remoteHold = !peer.receives() && (remoteHold || !localHold);
        // The user's own SDP sends the peer's audio wherever it says, so none is expected here.
        boolean receive = peer.sends() && !localHold && usersBody == null;
        int ptime = LocalDescription.ptime(peer, ours.ptime());
        return new Agreement(
                peer,
                theirs,
                ours.formats(),
                ptime,
                peer.receives(),
                receive,
                theirKey == null ? null : ourKey,
                theirKey);
    }

    public void check(String offer) throws SdpException {
        List<Sdp.Stream> streams = Sdp.parse(offer).streams();
        if (!putsOffMedia(streams)) {
            choose(streams);
        }
    }

    /** A third party may set a call up with no streams, and add them later (RFC 3264 §5, RFC 3725 §4.4). */
    private boolean putsOffMedia(List<Sdp.Stream> streams) {
        return streams.isEmpty() && !agreed;
    }

    public Answer answer(String offer, InetAddress advertised, boolean hold) throws SdpException {
        List<Sdp.Stream> streams = Sdp.parse(offer).streams();
        String connection = OriginLine.connection(Hosts.bare(advertised));
        if (putsOffMedia(streams)) {
            return new Answer(origin.stamp(LocalDescription.session(connection), connection), null);
        }
        Choice choice = choose(streams);
        Sdp.Stream peer = streams.get(choice.index);
        PayloadTypes formats = choice.formats;
        CryptoAttribute ourKey = choice.key == null ? null : choice.key.answeredWith(ourKey());
        local = LocalDescription.taking(streams, choice.index, formats, ourKey);
        widened = null;
        agreed = true;
        usersBody = null;
        localHold = hold;
        offeredHold = hold;
        boolean send = peer.receives();
        boolean receive = peer.sends() && !hold;
        remoteHold = !send;
        return new Answer(
                origin.stamp(local.write(connection, port, send, receive), connection),
                new Agreement(peer, formats, formats, local.ptime(), send, receive, ourKey, choice.key));
    }

    private record Choice(
            int index, PayloadTypes formats, @Nullable CryptoAttribute key) {}

    /** The audio stream already in use, else the first that will do: best with a codec that we offer, then encrypted. */
    private Choice choose(List<Sdp.Stream> streams) throws SdpException {
        Choice best = null;
        SdpException refusal = null;
        for (int index = 0; index < streams.size(); index++) {
            Sdp.Stream stream = streams.get(index);
            if (!stream.liveAudio()) {
                continue;
            }
            try {
                CryptoAttribute key = offeredKey(stream);
                var choice = new Choice(index, codecs.answering(stream, local), key);
                if (local != null && local.index() == index) {
                    return choice;
                }
                best = best == null || rank(choice) > rank(best) ? choice : best;
            } catch (SdpException unusable) {
                refusal = refusal == null ? unusable : refusal;
            }
        }
        if (best == null) {
            throw refusal != null
                    ? refusal
                    : new SdpException(
                            disabled(streams)
                                    ? "The offer's audio stream is disabled: its port is 0."
                                    : "The offer has no audio stream.");
        }
        return best;
    }

    private int rank(Choice choice) {
        return (codecs.lastResort(choice.formats) ? 0 : 2) + (choice.key == null ? 0 : 1);
    }

    private @Nullable CryptoAttribute offeredKey(Sdp.Stream stream) throws SdpException {
        boolean secure = secure(stream.protocol());
        if (!secure && !PLAIN.contains(stream.protocol().toUpperCase(Locale.ROOT))) {
            throw new SdpException("The offer's audio uses " + SdpException.quote(stream.protocol())
                    + ", and this phone has only RTP/AVP and RTP/SAVP with SDES keys.");
        }
        if (srtp == SrtpMode.OFF) {
            if (secure) {
                throw new SdpException("The offer requires SRTP, and this phone's srtp is off.");
            }
            return null;
        }
        CryptoAttribute key = CryptoAttribute.best(stream);
        if (key == null && (secure || required())) {
            throw new SdpException("SRTP is required by " + (secure ? "the offer" : "this phone")
                    + ", and the offer has no usable a=crypto line for " + CryptoAttribute.SHA1_80 + ".");
        }
        return key;
    }

    /** Looks beyond the expected place, because some peers leave declined streams out of an answer. */
    private static int audioIndex(List<Sdp.Stream> streams, int expected) {
        if (expected < streams.size() && streams.get(expected).liveAudio()) {
            return expected;
        }
        for (int index = 0; index < streams.size(); index++) {
            if (streams.get(index).liveAudio()) {
                return index;
            }
        }
        return -1;
    }

    private static boolean disabled(List<Sdp.Stream> streams) {
        return streams.stream().anyMatch(stream -> stream.media().equals("audio") && stream.port() == 0);
    }

    private LocalDescription offered() {
        return widened == null ? localDescription() : widened;
    }

    private LocalDescription localDescription() {
        if (local == null) {
            local = LocalDescription.first(codecs.offered, srtp);
        }
        return local;
    }

    private CryptoAttribute ourKey() {
        CryptoAttribute key = local == null ? null : local.crypto();
        return key != null ? key : CryptoAttribute.fresh();
    }

    private boolean required() {
        return srtp == SrtpMode.REQUIRED;
    }

    private static boolean secure(String protocol) {
        return SECURE.contains(protocol.toUpperCase(Locale.ROOT));
    }
}
