package rung.media;

import java.net.InetAddress;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The media of one call: offer and answer (RFC 3264), and the stream they agree on. One thread at a time calls it, and
 * no method blocks. Callbacks run, and futures complete, on a media thread, which must not be kept waiting.
 */
public interface MediaSession {
    /** Our next offer. It takes effect when {@link #acceptAnswer} follows. */
    String offer(InetAddress advertised, boolean hold);

    /** Notes that the user's own SDP went out as our offer. Whatever it says, any answer is then accepted. */
    void useOffer(String sdp);

    /** Starts or changes the audio. One offer may get several answers: early media, forks, then the 200. */
    void acceptAnswer(String sdp) throws SdpException;

    /** The last offer failed, so the session stays as it was before it. */
    void offerRefused();

    /** Throws if {@link #answer} would, and changes nothing. */
    void check(String offer) throws SdpException;

    /** Answers an offer, and starts or changes the audio. */
    String answer(String offer, InetAddress advertised, boolean hold) throws SdpException;

    /** Whether the peer has asked not to be sent audio. */
    boolean remoteHold();

    /** Calls the listener once for each key press that arrives by RTP. */
    void onDigit(Consumer<Character> listener);

    /** Calls the listener once, when sound first arrives. */
    void onHeard(Runnable listener);

    /** Whether telephone-event is negotiated and audio is being sent. */
    boolean canSendDtmf();

    /** Completes when the digits are sent, or fails with an IllegalStateException that says why they were not. */
    CompletableFuture<Void> sendDtmf(String digits);

    /** Completes when the clip is sent, or fails with an IllegalStateException that says why it was not. */
    CompletableFuture<Void> play(Clip clip);

    /** The figures, from any thread and also after closing; null when audio is off. */
    @Nullable
    AudioStats stats();

    /** Completes, once the ports are free, with the size of the recording in bytes, or 0 if there is none. */
    CompletableFuture<Long> close();
}
