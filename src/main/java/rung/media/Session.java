package rung.media;

import java.net.InetAddress;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import rung.base.Hosts;

/** Joins a call's negotiation to its stream, if it has one. */
final class Session implements MediaSession {
    /** The discard port: SDP needs one that is not 0, and this one belongs to no other call. */
    private static final int NO_SOCKET = 9;

    private static final String OFF = "This call's audio is off, so it sends no RTP.";

    private final Negotiation negotiation;
    private final @Nullable RtpStream stream;
    private @Nullable Agreement agreement;

    Session(MediaOptions options, @Nullable RtpStream stream) {
        this.negotiation = new Negotiation(options, stream == null ? NO_SOCKET : stream.port());
        this.stream = stream;
    }

    @Override
    public String offer(InetAddress advertised, boolean hold) {
        advertise(advertised);
        return negotiation.offer(advertised, hold);
    }

    @Override
    public void useOffer(String sdp) {
        negotiation.useOffer(sdp);
    }

    @Override
    public void acceptAnswer(String sdp) throws SdpException {
        apply(negotiation.acceptAnswer(sdp));
    }

    @Override
    public void offerRefused() {
        negotiation.offerRefused();
    }

    @Override
    public void check(String offer) throws SdpException {
        negotiation.check(offer);
    }

    @Override
    public String answer(String offer, InetAddress advertised, boolean hold) throws SdpException {
        Negotiation.Answer answer = negotiation.answer(offer, advertised, hold);
        advertise(advertised);
        apply(answer.agreement());
        return answer.sdp();
    }

    private void advertise(InetAddress advertised) {
        if (stream != null) {
            stream.figures().local(Hosts.format(advertised) + ":" + stream.port());
        }
    }

    private void apply(@Nullable Agreement next) {
        if (stream != null && next != null) {
            agreement = next;
            stream.apply(next);
        }
    }

    @Override
    public boolean remoteHold() {
        return negotiation.remoteHold();
    }

    @Override
    public void onDigit(Consumer<Character> listener) {
        if (stream != null) {
            stream.onDigit(listener);
        }
    }

    @Override
    public void onHeard(Runnable listener) {
        if (stream != null) {
            stream.onHeard(listener);
        }
    }

    @Override
    public boolean canSendDtmf() {
        return agreement != null && agreement.sendsEvents();
    }

    @Override
    public CompletableFuture<Void> sendDtmf(String digits) {
        return stream == null ? off() : stream.sendDtmf(digits);
    }

    @Override
    public CompletableFuture<Void> play(Clip clip) {
        return stream == null ? off() : stream.play(clip);
    }

    private static CompletableFuture<Void> off() {
        return CompletableFuture.failedFuture(new IllegalStateException(OFF));
    }

    @Override
    public @Nullable AudioStats stats() {
        return stream == null ? null : stream.figures().snapshot();
    }

    @Override
    public CompletableFuture<Long> close() {
        agreement = null;
        return stream == null ? CompletableFuture.completedFuture(0L) : stream.close();
    }
}
