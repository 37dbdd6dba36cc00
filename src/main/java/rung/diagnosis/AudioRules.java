package rung.diagnosis;

import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rung.base.Hosts;
import rung.diagnosis.CallFacts.Audio;
import rung.diagnosis.Finding.Severity;
import rung.wire.Traced;

/** What the RTP figures tell: {@code no-audio}, {@code one-way-audio} and {@code poor-audio}. */
final class AudioRules {
    /** A shorter call proves nothing: media often starts a moment after the answer. */
    private static final long ENOUGH_MS = 1500;

    private static final int ENOUGH_PACKETS = 25;
    private static final double POOR_LOSS_PERCENT = 3;
    private static final double POOR_JITTER_MS = 30;
    private static final double POOR_MOS = 3.6;

    private final ExaminedFlow flow;
    private final String phone;
    private final Audio audio;
    /** The other end of the call, if that is one of our phones too. */
    private final @Nullable CallFacts other;

    private AudioRules(ExaminedFlow flow, CallFacts call, Audio audio) {
        this.flow = flow;
        this.phone = call.phone();
        this.audio = audio;
        this.other = flow.evidence.calls().stream()
                .filter(leg -> leg.answered() && !leg.equals(call))
                .findFirst()
                .orElse(null);
    }

    static void examine(ExaminedFlow flow) {
        for (CallFacts call : flow.evidence.calls()) {
            if (call.answered() && call.audio() != null) {
                new AudioRules(flow, call, call.audio()).examine();
            }
        }
    }

    private void examine() {
        if (audio.expectingMs() >= ENOUGH_MS) {
            if (audio.received() == 0) {
                nothingArrived();
            } else if (!audio.heard()) {
                onlySilence();
            }
        }
        Long lostAtPeer = audio.lostAtPeer();
        if (audio.received() > 0 && audio.sent() >= ENOUGH_PACKETS && lostAtPeer != null && other == null) {
            double percent = 100.0 * lostAtPeer / audio.sent();
            if (percent >= POOR_LOSS_PERCENT) {
                poor(
                        "out",
                        "The peer reports " + lostAtPeer + " of the " + audio.sent() + " packets from " + phone
                                + " as lost (" + FindingText.decimal(percent) + "%).");
            }
        }
        if (audio.received() >= ENOUGH_PACKETS) {
            quality();
        }
    }

    private void nothingArrived() {
        Audio far = other == null ? null : other.audio();
        String nothing = phone + " received no RTP on " + audio.local() + " in "
                + FindingText.decimal(audio.expectingMs() / 1e3) + " s";
        if (other != null && (far == null || far.sent() == 0)) {
            report("no-audio", Severity.INFO, nothing + ", because " + other.phone() + " sent none.", setTone(other));
        } else if (audio.sent() == 0) {
            report(
                    "no-audio",
                    audio.sendsSound() ? Severity.ERROR : Severity.WARNING,
                    nothing + " and sent none.",
                    path());
        } else if (far != null && far.received() == 0) {
            report("no-audio", Severity.ERROR, nothing + ", and its own packets did not arrive either.", path());
        } else {
            boolean confirmed = far != null || audio.lostAtPeer() != null;
            report(
                    "one-way-audio",
                    Severity.ERROR,
                    nothing + ", while it sent " + audio.sent() + " packets to " + audio.remote() + ". "
                            + (confirmed ? "Those arrive." : "No RTCP report says whether those arrive."),
                    path());
        }
    }

    private void onlySilence() {
        // A quiet caller is no fault, and neither is an echo of our own silence.
        boolean meant = !audio.sendsSound()
                || (other != null && (other.audio() == null || !other.audio().sendsSound()));
        report(
                "no-audio",
                meant ? Severity.INFO : Severity.WARNING,
                phone + " received " + audio.received() + " RTP packets from " + audio.remote() + ", all silent.",
                meant && other != null
                        ? setTone(other)
                        : "The network path works. The far end is quiet or muted, or a media server in between gets"
                                + " nothing on its other leg and fills in silence. Call a number that speaks or echoes.");
    }

    private void quality() {
        double loss = 100.0 * audio.lost() / (audio.received() + audio.lost());
        Double mos = audio.mos();
        List<String> faults = new ArrayList<>();
        if (loss >= POOR_LOSS_PERCENT) {
            faults.add(FindingText.decimal(loss) + "% loss (" + audio.lost() + " packets)");
        }
        if (audio.jitterMs() >= POOR_JITTER_MS) {
            faults.add(FindingText.decimal(audio.jitterMs()) + " ms of jitter");
        }
        if (mos != null && (mos < POOR_MOS || !faults.isEmpty())) {
            faults.add("a MOS of " + FindingText.decimal(mos));
        }
        if (!faults.isEmpty()) {
            poor("in", "The audio that " + phone + " received has " + String.join(" and ", faults) + ".");
        }
    }

    private void poor(String direction, String detail) {
        flow.report(
                "poor-audio",
                phone + direction,
                Severity.WARNING,
                flow.setUp(phone),
                detail,
                "Loss with jitter means a full queue: look for a saturated link, Wi-Fi or a VPN over TCP between here"
                        + " and " + audio.remote() + ", and give RTP priority (DSCP EF). Loss alone means a bad link"
                        + " or a rate limit. Jitter alone can be a sender or a virtual machine short of CPU.");
    }

    private String path() {
        String advice = "Allow UDP to " + audio.local() + " (rung.rtp.ports) in the firewall, and publish those ports"
                + " if Rung is in a container. Behind NAT, set rung.sip.advertised-address, or have the server send"
                + " RTP to where ours comes from (symmetric RTP, comedia). A SIP ALG may have rewritten the SDP.";
        Traced setUp = flow.setUp(phone);
        String remote = audio.remote();
        InetAddress target = remote == null ? null : Hosts.literal(remote.replaceFirst(":[0-9]+$", ""));
        if (setUp != null
                && target != null
                && Hosts.outOfReach(target, setUp.capture().remote().getAddress())) {
            return "The peer's SDP names " + remote + ", which means something only in its own network: set its"
                    + " external media address, or put a media relay in the path. " + advice;
        }
        return advice;
    }

    private static String setTone(CallFacts leg) {
        return "Set audio to tone on " + leg.phone() + " if the call should carry sound.";
    }

    private void report(String code, Severity severity, String detail, String advice) {
        flow.report(code, phone, severity, flow.setUp(phone), detail, advice);
    }
}
