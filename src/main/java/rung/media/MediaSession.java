package rung.media;

import java.net.InetAddress;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import rung.media.live.LiveAudio;
import rung.media.negotiation.Agreement;
import rung.media.negotiation.OfferAnswer;
import rung.media.sdp.SdpException;
import rung.media.stream.AudioStats;
import rung.media.stream.RtpStream;
import rung.media.wav.Clip;

/**
 * The media of one call: offer and answer (RFC 3264), and the stream they agree on. One thread at a time calls it, and
 * no method blocks. Callbacks run, and futures complete, on a media thread, which must not be kept waiting.
 */
public final class MediaSession {
    /** The discard port: SDP needs one that is not 0, and this one belongs to no other call. */
    private static final int NO_SOCKET = 9;

    private static final String OFF = "This call's audio is off, so it sends no RTP.";

    /** One dialog's offers and answers at one moment. */
    public record Saved(OfferAnswer.State state, @Nullable Agreement agreement) {}

    private final OfferAnswer negotiation;
    private final @Nullable RtpStream stream;
    private @Nullable Agreement agreement;

    MediaSession(MediaOptions options, @Nullable RtpStream stream) {
        this.negotiation =
                new OfferAnswer(options.codecs(), options.srtp(), stream == null ? NO_SOCKET : stream.port());
        this.stream = stream;
    }

    /** Our next offer. It takes effect when {@link #acceptAnswer} follows. */
    public String offer(InetAddress advertised, boolean hold) {
        advertise(advertised);
        return negotiation.offer(advertised, hold);
    }

    /** The same with every codec of ours, for a re-INVITE that has no offer. */
    public String fullOffer(InetAddress advertised, boolean hold) {
        advertise(advertised);
        return negotiation.fullOffer(advertised, hold);
    }

    public Saved save() {
        return new Saved(negotiation.save(), agreement);
    }

    /** Goes back to how things stood: in another fork, or before a re-INVITE that failed after its early answer. */
    public void restore(Saved saved) {
        negotiation.restore(saved.state());
        apply(saved.agreement());
        agreement = saved.agreement();
    }

    /** Whether any offer of a stream has had its answer. */
    public boolean agreed() {
        return negotiation.agreed();
    }

    /** Whether the offer or answer in force holds the peer. */
    public boolean localHold() {
        return negotiation.localHold();
    }

    /** Notes that the user's own SDP went out as our offer. Whatever it says, any answer is then accepted. */
    public void useOffer(String sdp) {
        negotiation.useOffer(sdp);
    }

    /** Starts or changes the audio. One offer may get several answers: early media, forks, then the 200. */
    public void acceptAnswer(String sdp) throws SdpException {
        apply(negotiation.acceptAnswer(sdp));
    }

    /** The last offer failed, so the session stays as it was before it. */
    public void offerRefused() {
        negotiation.offerRefused();
    }

    /** Throws if {@link #answer} would, and changes nothing. */
    public void check(String offer) throws SdpException {
        negotiation.check(offer);
    }

    /** Answers an offer, and starts or changes the audio. */
    public String answer(String offer, InetAddress advertised, boolean hold) throws SdpException {
        OfferAnswer.Answer answer = negotiation.answer(offer, advertised, hold);
        advertise(advertised);
        apply(answer.agreement());
        return answer.sdp();
    }

    private void advertise(InetAddress advertised) {
        if (stream != null) {
            stream.advertise(advertised);
        }
    }

    private void apply(@Nullable Agreement next) {
        if (stream != null && next != null) {
            agreement = next;
            stream.apply(next);
        }
    }

    /** The call is answered: what arrives from now on is not early media. */
    public void answered() {
        if (stream != null) {
            stream.answered();
        }
    }

    /** Whether the peer has asked not to be sent audio. */
    public boolean remoteHold() {
        return negotiation.remoteHold();
    }

    /** Calls the listener once for each key press that arrives in the RTP stream. */
    public void onDigit(Consumer<Character> listener) {
        if (stream != null) {
            stream.onDigit(listener);
        }
    }

    /** Calls the listener when sound first arrives, when it first does after the answer, and when any is recognised. */
    public void onNews(Runnable listener) {
        if (stream != null) {
            stream.onNews(listener);
        }
    }

    /** Notes a key press that came by INFO. False if it has come as tones already. */
    public boolean infoDigitArrived(char key) {
        return stream == null || stream.infoDigitArrived(key);
    }

    /** Notes that we have sent one, so that a reply is timed from it. */
    public void infoDigitSent() {
        if (stream != null) {
            stream.infoDigitSent();
        }
    }

    /** From any thread; null when audio is off. */
    public @Nullable LiveAudio live() {
        return stream == null ? null : stream.live();
    }

    /** What the agreed codecs add to {@link MediaEngine#STREAM_BYTES}. */
    public long extraBytes() {
        return agreement == null ? 0 : agreement.widest().extraBytes;
    }

    /** Whether telephone-event is negotiated and audio is being sent. */
    public boolean canSendDtmf() {
        return agreement != null && agreement.sendsEvents();
    }

    /** Completes when the digits are sent, or fails with an IllegalStateException that says why they were not. */
    public CompletableFuture<Void> sendDtmf(String digits, boolean inband) {
        return stream == null ? off() : stream.sendDtmf(digits, inband);
    }

    /** Completes when the clip is sent, or fails with an IllegalStateException that says why it was not. */
    public CompletableFuture<Void> play(Clip clip) {
        return stream == null ? off() : stream.play(clip);
    }

    /** Completes when the round trip is in the figures, or fails with an IllegalStateException that says why it is not. */
    public CompletableFuture<Void> echoTest() {
        return stream == null ? off() : stream.echoTest();
    }

    private static CompletableFuture<Void> off() {
        return CompletableFuture.failedFuture(new IllegalStateException(OFF));
    }

    /** The figures, from any thread and also after closing; null when audio is off. */
    public @Nullable AudioStats stats() {
        return stream == null ? null : stream.stats();
    }

    /** Completes, once the ports are free, with the size of the recording in bytes, or 0 if there is none. */
    public CompletableFuture<Long> close() {
        agreement = null;
        return stream == null ? CompletableFuture.completedFuture(0L) : stream.close();
    }
}
