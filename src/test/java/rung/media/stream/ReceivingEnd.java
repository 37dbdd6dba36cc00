package rung.media.stream;

import rung.media.negotiation.Agreement;

/** The parts of a stream that read packets, with no socket. */
record ReceivingEnd(StreamCounters counters, RtpSender sender, RtpReceiver receiver, RtcpReports rtcp) {
    static ReceivingEnd of(Agreement agreement) {
        var counters = new StreamCounters();
        var latch = new Latch();
        var sender = new RtpSender(AudioMode.ECHO, new AudioSource(AudioMode.ECHO), counters);
        var audience = new Audience(null);
        var receiver = new RtpReceiver(
                latch, sender, counters, audience, new Recognised(AudioMode.SILENCE, counters, audience), true);
        var rtcp = new RtcpReports(latch, sender, receiver, counters);
        counters.agreed(agreement);
        sender.apply(agreement, true, 0);
        receiver.apply(agreement, 0);
        rtcp.apply(agreement, true, 0);
        return new ReceivingEnd(counters, sender, receiver, rtcp);
    }
}
