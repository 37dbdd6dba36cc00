package rung.call;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import rung.base.Fault;
import rung.media.MediaSession;
import rung.media.sdp.SdpException;
import rung.phone.Phone;
import rung.sip.Agent;
import rung.sip.Dialog;
import rung.sip.RequestOutcome;
import rung.sip.net.Link;
import rung.sip.net.Loop;
import rung.sip.net.Received;
import rung.sip.text.Draft;
import rung.sip.text.UserHeaders;
import rung.wire.FlowId;

/** One call: its state, and the only place where that changes. Other threads may call {@link #view} and no more. */
final class Call {
    private static final int MOST_DIGITS = 1024;

    /** The part that handles the first INVITE, until its final response. */
    sealed interface Setup permits Dialling, Ringing {
        /** The early dialog that a request belongs to. */
        @Nullable
        Dialog dialogOf(Received request);

        /** Whether the INVITE's offer has its answer, so that another offer may follow (RFC 3311 §5.2). */
        boolean negotiated();

        /** Another offer has changed the session, so the first one's SDP must not be used again. */
        void renegotiated();

        void hangUp(Command command, EndReason reason, UserHeaders headers);
    }

    final Switchboard board;
    final long number;
    final Phone phone;
    final CallDirection direction;
    final MediaSession media;
    final SessionTimer timer;

    Dialog dialog;

    @Nullable
    Setup setup;

    @Nullable
    Acceptance acceptance;

    @Nullable
    Acknowledgement acknowledgement;

    @Nullable
    Transfer transfer;
    /** Early dialogs that lost to the one that answered, should they answer too. */
    Map<String, Dialog> forks = Map.of();

    /** The CSeq of the INVITE that began an incoming call. */
    long inviteCseq;
    /** The CSeq of our latest REFER. */
    long referCseq = -1;

    /** Whether we are dialling where the peer's REFER points. */
    boolean referred;

    boolean peerAllowsUpdate;
    boolean localHold;
    boolean earlyMedia;

    private final String id;
    private final String from;
    private final String to;
    private final boolean recording;
    private final @Nullable String load;
    private final Instant started = Instant.now();
    private @Nullable Modifications modifications;
    private @Nullable String flow;
    private CallState state;
    private @Nullable Integer sipStatus;
    private @Nullable String sipReason;
    private @Nullable EndedBy endedBy;
    private @Nullable EndReason endReason;
    private @Nullable Fault fault;
    private @Nullable Instant answered;
    private @Nullable Instant ended;
    private String digits = "";
    private Runnable stopKeepAlive = () -> {};
    private int uses = 1;
    private volatile @Nullable CallView snapshot;

    Call(
            Switchboard board,
            long number,
            Phone phone,
            Dialog dialog,
            MediaSession media,
            boolean recording,
            @Nullable String load) {
        this.board = board;
        this.number = number;
        this.phone = phone;
        this.dialog = dialog;
        this.media = media;
        this.recording = recording;
        this.load = load;
        id = CallIds.format(number);
        boolean outgoing = dialog.source() == null;
        direction = outgoing ? CallDirection.OUTGOING : CallDirection.INCOMING;
        state = outgoing ? CallState.CALLING : CallState.RINGING;
        from = outgoing ? dialog.localUri() : dialog.remoteUri();
        to = outgoing ? dialog.remoteUri() : dialog.localUri();
        flow = FlowId.of(dialog.callId());
        timer = new SessionTimer(this, phone.account().sessionExpires());
    }

    String id() {
        return id;
    }

    CallState state() {
        return state;
    }

    boolean ended() {
        return state == CallState.ENDED;
    }

    Loop loop() {
        return board.sip.loop();
    }

    int t1() {
        return board.sip.t1();
    }

    Modifications modifications() {
        if (modifications == null) {
            modifications = new Modifications(this);
        }
        return modifications;
    }

    /** Whether an INVITE or an offer of ours is on its way, which one from the peer would collide with. */
    boolean offering() {
        return modifications != null && modifications.inFlight();
    }

    /** Lets a change that was waiting its turn go out. */
    void idle() {
        if (modifications != null) {
            modifications.next();
        }
    }

    /** The dialog, early or confirmed, that a request is in. */
    @Nullable
    Dialog dialogOf(Received request) {
        if (!request.callId().equals(dialog.callId())) {
            return null;
        }
        if (setup != null) {
            return setup.dialogOf(request);
        }
        return answered != null && Objects.equals(request.fromTag(), dialog.remoteTag()) ? dialog : null;
    }

    /** Adds what says who we are to an INVITE, an UPDATE or a response that makes or refreshes a dialog. */
    Draft introduce(Draft draft, Link link) {
        return draft.add("Contact", "<" + dialog.contact(link) + ">")
                .add("Allow", Agent.ALLOW)
                .add("Supported", Agent.SUPPORTED);
    }

    String offer(Link link, boolean hold) {
        return media.offer(dialog.agent().mediaAddress(link), hold);
    }

    String answer(String offer, Link link) throws SdpException {
        return media.answer(offer, dialog.agent().mediaAddress(link), localHold);
    }

    /** Notes the latest response to the first INVITE. */
    void status(int status, String reason) {
        sipStatus = status;
        sipReason = reason;
    }

    void ring() {
        state = state == CallState.CALLING ? CallState.RINGING : state;
        publish();
    }

    void establish() {
        setup = null;
        answered = Instant.now();
        if (ended()) {
            return;
        }
        state = CallState.ESTABLISHED;
        earlyMedia = false;
        Link link = requireNonNull(dialog.source());
        if (link.reliable() || !link.remote().getAddress().isLoopbackAddress()) {
            stopKeepAlive = board.sip.endpoint().transports().keepAlives().keep(link);
        }
        board.metrics.established(direction, Duration.between(started, answered));
        publish();
    }

    /** Ends the call because a request of ours got no response. */
    void end(EndReason reason, RequestOutcome outcome) {
        fault = ended() ? fault : outcome.fault();
        flow = outcome.flow();
        end(reason == EndReason.UNREACHABLE ? EndedBy.LOCAL : EndedBy.TIMEOUT, reason);
    }

    /** The first reason given is the one that stands. */
    void end(EndedBy by, EndReason reason) {
        if (ended()) {
            return;
        }
        state = CallState.ENDED;
        endedBy = by;
        endReason = reason;
        ended = Instant.now();
        earlyMedia = false;
        timer.stop();
        stopKeepAlive.run();
        if (modifications != null) {
            modifications.callEnded();
        }
        publish();
        board.ended(this);
        if (acceptance != null) {
            acceptance.settle();
        }
        release();
    }

    void digit(char key) {
        if (!ended()) {
            digits = digits.substring(digits.length() < MOST_DIGITS ? 0 : 1) + key;
            publish();
        }
    }

    /** Keeps the dialog reachable, even after the call's end, until the matching {@link #release}. */
    void retain() {
        uses++;
    }

    void release() {
        if (--uses == 0) {
            board.forget(this);
        }
    }

    /** Throws a conflict unless the call is established. */
    void mustBeEstablished(String toDoWhat) {
        if (state != CallState.ESTABLISHED) {
            throw view().conflict("only an established call can " + toDoWhat);
        }
    }

    void publish() {
        CallView view = new CallView(
                id,
                phone.name(),
                direction,
                state,
                flow,
                dialog.callId(),
                dialog.localTag(),
                dialog.remoteTag(),
                from,
                to,
                sipStatus,
                sipReason,
                earlyMedia,
                localHold,
                media.remoteHold(),
                endedBy,
                endReason,
                fault,
                started,
                answered,
                ended,
                digits,
                recording,
                load,
                media.stats());
        boolean first = snapshot == null;
        snapshot = view;
        board.changed(this, view, first);
    }

    /** The call at its last change. */
    CallView snapshot() {
        return requireNonNull(snapshot);
    }

    /** The call with its audio figures as of now. */
    CallView view() {
        CallView view = snapshot();
        return view.state() == CallState.ENDED ? view : view.withAudio(media.stats());
    }
}
