package rung.diagnosis;

import java.net.InetAddress;
import org.jspecify.annotations.Nullable;
import rung.base.Hosts;
import rung.diagnosis.AudioPath.Basis;
import rung.media.sdp.SdpSyntax;
import rung.media.timeline.Ignored;

/** The sentences of the findings on missing audio. */
final class AudioText {
    static final String MISDIRECTED_ADVICE =
            "The receiver is behind NAT, and hears nothing. Have the sender answer to where RTP comes from (symmetric RTP, comedia), set the receiver's external media address, or put a media relay in the path.";

    private AudioText() {}

    /** What shows that nothing got through, with no full stop. */
    static String nothing(AudioPath path, Outage outage) {
        String time = FindingText.seconds(outage.ms());
        if (path.captured()) {
            return "The capture has no RTP from " + path.from() + " to " + path.to() + " in " + time;
        }
        if (path.basis() == Basis.ARRIVALS) {
            return path.to() + " received no RTP on " + path.to().address() + " in " + time;
        }
        return outage.packets() == 0
                ? path.from() + " could send no RTP to " + path.to() + " in " + time
                : "The RTCP reports of " + path.to() + " show that it got none of the " + outage.packets()
                        + " packets that " + path.from() + " sent in " + time;
    }

    /** The end of a sentence on the direction that works. */
    static String otherWay(AudioPath back) {
        if (back.captured()) {
            return ", while it has " + back.carried() + " packets the other way.";
        }
        if (back.basis() == Basis.ARRIVALS) {
            return ", while its own packets reach " + back.to() + ".";
        }
        return ", while it sent " + back.carried() + " packets to " + back.to().address() + ". "
                + (back.basis() == Basis.REPORTS ? "Those arrive." : "No RTCP report says whether those arrive.");
    }

    /** {@code signalling} is the host whose SIP carried the peer's SDP. */
    static String pathAdvice(AudioPath path, Outage outage, @Nullable Host signalling) {
        String advice;
        if (path.to().phone() != null) {
            advice =
                    "Allow UDP to " + path.to().address() + " (rung.rtp.ports) in the firewall, and publish those ports"
                            + " if Rung is in a container. Behind NAT, set rung.sip.advertised-address, or have the server send"
                            + " RTP to where ours comes from (symmetric RTP, comedia).";
        } else {
            advice = "Allow UDP from " + path.from() + " to " + path.to().address() + " in the firewalls on both sides."
                    + " If the sender is behind NAT, the receiver may drop RTP that does not come from the address in the"
                    + " SDP (strict RTP); with SRTP, it may be failing to authenticate the packets.";
        }
        advice += " A SIP ALG may have rewritten the SDP.";
        String peer = outage.peer();
        InetAddress named = peer == null ? null : Hosts.literal(peer.replaceFirst(":[0-9]+$", ""));
        if (signalling != null
                && named != null
                && Hosts.outOfReach(named, signalling.address().getAddress())) {
            return "The peer's SDP names " + peer + ", which means something only in its own network: set its external"
                    + " media address, or put a media relay in the path. " + advice;
        }
        return advice;
    }

    static String capturedAdvice(AudioPath path) {
        return "If the capture was made at " + path.from()
                + ", that host sends none: look at its other leg, or at a wait for RTP that never reaches it. Otherwise the packets are lost on their way from there: look for a firewall, NAT, or an address in the SDP ("
                + path.to()
                + ") that it cannot reach. A capture filter or a mirror port that takes RTP in one direction only looks the same.";
    }

    static String misdirected(AudioPath path) {
        return path.from() + " sent " + path.carried() + " RTP packets to " + path.to()
                + ", as the SDP asks. That address means something only in its own network, and the RTP of that side comes from "
                + path.to().seenAt() + ".";
    }

    static String stopAdvice(AudioPath path, Outage outage, boolean afterOffer) {
        if (afterOffer) {
            return "Since that offer and answer, audio is to flow between "
                    + (path.to().phone() != null
                            ? path.to().address()
                            : path.from().address()) + " and " + outage.peer()
                    + ". Check that each can reach the other. A PBX that takes itself out of the media path does this to"
                    + " phones behind NAT: turn that off (direct_media in Asterisk, bypass_media in FreeSWITCH).";
        }
        return "Nothing in the SIP explains it. Look for a NAT binding or a firewall state that timed out, a route that"
                + " changed, or a media relay that restarted or lost its other leg."
                + (path.basis() == Basis.ARRIVALS && !outage.resumed()
                        ? " A sender that leaves out its silence, with no comfort noise and no RTCP, looks the same."
                        : "");
    }

    static String cause(Ignored packets, @Nullable String expected) {
        String type = String.valueOf(packets.payloadType());
        String encoding = SdpSyntax.staticEncoding(type);
        return switch (packets.cause()) {
            case WRONG_CODEC ->
                "their payload type " + type + (encoding == null ? "" : " (" + encoding + ")") + " was not agreed.";
            case SRTP_FAILED -> "they fail SRTP's authentication.";
            case ENCRYPTED -> "they are SRTP, and plain RTP was agreed.";
            case OTHER_SOURCE -> "the audio was coming from " + expected + ", and no SDP names the new source.";
            case FORMER_SOURCE -> "a new SDP had moved the audio from there to " + expected + ".";
            case DUPLICATE -> "their sequence numbers repeat or jump about.";
            case UNDECODABLE -> "they are not in the codec that their payload type " + type + " stands for.";
            case NOT_RTP, BEFORE_SDP -> "they are not RTP.";
        };
    }

    static String cure(Ignored packets) {
        return "The network path works. "
                + switch (packets.cause()) {
                    case WRONG_CODEC ->
                        "The sender ignores the answer, or a server passes its other leg's codec on without"
                                + " transcoding. Allow only the agreed codec on both legs.";
                    case SRTP_FAILED ->
                        "The sender uses another key or suite than its SDP gives, or sends plain RTP. A relay that"
                                + " rewrites the SDP but not the packets does this, and so does a new key that was never"
                                + " signalled.";
                    case ENCRYPTED ->
                        "The sender took an offered key for accepted, or a relay removed a=crypto from the SDP and does"
                                + " not decrypt. Use SRTP on both sides or on neither.";
                    case OTHER_SOURCE, FORMER_SOURCE ->
                        "RTP must come from the address in the latest SDP (RFC 4961). Have the server send a re-INVITE"
                                + " when it moves the audio, or keep one media relay in the path.";
                    case UNDECODABLE ->
                        "The sender uses that number for another codec, or a relay changes the number and not the payload.";
                    case DUPLICATE -> "The sender, or a relay that mixes two streams under one SSRC, is at fault.";
                    case NOT_RTP, BEFORE_SDP ->
                        "The sender may be trying ICE, DTLS or T.38, which this session did not agree on.";
                };
    }
}
