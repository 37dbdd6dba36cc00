package rung.call;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import rung.base.Fault;
import rung.base.Labels;
import rung.base.Withheld;
import rung.call.invite.SentAck;
import rung.call.log.LiveCall;
import rung.call.view.CallDirection;
import rung.call.view.CallIds;
import rung.call.view.CallState;
import rung.call.view.CallView;
import rung.call.view.EndReason;
import rung.call.view.EndedBy;
import rung.media.MediaSession;
import rung.media.sdp.SdpException;
import rung.phone.Phone;
import rung.sip.Agent;
import rung.sip.Dialog;
import rung.sip.RequestOutcome;
import rung.sip.net.Link;
import rung.sip.net.Loop;
import rung.sip.net.Received;
import rung.sip.stack.ServerExchange;
import rung.sip.text.Draft;
import rung.wire.FlowId;

/**
 * One call, and the only place where its state changes: the files beside it say what happened, and each transition
 * checks that it may. {@link CallState} has the diagram. Other threads may call what {@link LiveCall} has, and no more.
 */
final class Call implements LiveCall {
    private static final int MOST_DIGITS = 1024;

    final Switchboard board;
    final Phone phone;
    final CallDirection direction;
    final MediaSession media;
    final SessionTimer timer;
    final Transfers transfers = new Transfers(this);
    final TargetRefresh reach = new TargetRefresh(this);

    private final long number;
    private final String id;
    private final String from;
    private final String to;
    private final boolean recording;
    private final @Nullable String load;
    private final Instant started = Instant.now();

    private CallState state;
    private Dialog dialog;
    /** Early dialogs that lost to the one that answered, should they answer too. */
    private Map<String, Dialog> forks = Map.of();

    private @Nullable InitialInvite setup;
    private @Nullable AwaitedAck awaitedAck;
    private @Nullable SentAck sentAck;
    private @Nullable OutgoingReinvites reinvites;
    private long inviteCseq;
    private boolean peerAllowsUpdate;
    private boolean localHold;
    private boolean earlyMedia;

    private @Nullable String flow;
    private @Nullable Integer sipStatus;
    private @Nullable String sipReason;
    private @Nullable EndedBy endedBy;
    private @Nullable EndReason endReason;
    private @Nullable Fault fault;
    private @Nullable Withheld withheld;
    private @Nullable Instant answered;
    private @Nullable Instant ended;
    private String digits = "";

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
        dialog.provenance().onWithheld(this::withheld);
    }

    // The first INVITE

    /** Ours is about to be sent. The dialog stays reachable until its sender's {@link #release}. */
    void inviteBegan(OutgoingInvite invite) {
        require(state == CallState.CALLING && setup == null, "send its INVITE");
        setup = invite;
        retain();
        publish();
    }

    void inviteArrived(IncomingInvite invite, Received request) {
        require(direction == CallDirection.INCOMING && state == CallState.RINGING && setup == null, "take an INVITE");
        setup = invite;
        inviteCseq = request.cseq();
        peerAllowsUpdate = request.lists("Allow", "UPDATE");
        board.memory.took(this, request);
    }

    /** Until the answer, a fork's dialog stands for the call's; with no fork, the INVITE's own. */
    void earlyDialogChanged(Dialog early, boolean withMedia) {
        require(setup != null, "have an early dialog");
        dialog = early;
        earlyMedia = withMedia;
    }

    /** A 1xx was received or sent. */
    void progressed(int status, String reason) {
        require(setup != null, "make progress");
        status(status, reason);
        if (status > 100 && state == CallState.CALLING) {
            enter(CallState.RINGING);
        }
        publish();
    }

    /** A 2xx came, in one of the forks. */
    void confirmed(Dialog winner, Map<String, Dialog> losers, Received ok) {
        require(setup instanceof OutgoingInvite, "be answered");
        dialog = winner;
        forks = losers;
        reach.answeredOn(ok.link());
        peerAllowsUpdate = ok.lists("Allow", "UPDATE");
        status(ok.status(), ok.reason());
        board.memory.took(this, ok);
    }

    /** We sent the 200. */
    void accepted() {
        require(setup instanceof IncomingInvite, "answer");
        status(200, ServerExchange.reasonPhrase(200));
        establish();
    }

    /** A call that we gave up stays ended, but now has a dialog to say BYE in. */
    void establish() {
        require(setup != null && sipStatus != null && sipStatus / 100 == 2, "be established");
        setup = null;
        answered = Instant.now();
        if (ended()) {
            return;
        }
        enter(CallState.ESTABLISHED);
        reach.accepted();
        board.metrics.established(direction, Duration.between(started, answered));
        publish();
    }

    /** A final response other than 2xx was received or sent. */
    void refused(int status, String phrase, EndedBy by, EndReason reason) {
        require(setup != null, "be refused");
        status(status, phrase);
        inviteFailed(by, reason);
    }

    /** Ours got no final response, or was never sent. */
    void unanswered(EndReason reason, RequestOutcome outcome) {
        require(setup instanceof OutgoingInvite, "go unanswered");
        fault = ended() ? fault : outcome.fault();
        flow = outcome.flow();
        inviteFailed(reason == EndReason.UNREACHABLE ? EndedBy.LOCAL : EndedBy.TIMEOUT, reason);
    }

    /** It is over, and made no dialog. */
    void inviteFailed(EndedBy by, EndReason reason) {
        require(setup != null, "fail its INVITE");
        setup = null;
        end(by, reason);
    }

    // In the dialog

    /** We sent a 2xx to an INVITE. */
    void awaitAck(AwaitedAck ack) {
        require(setup instanceof IncomingInvite || answered != null, "await an ACK");
        awaitedAck = ack;
    }

    /** A later 2xx may have taken this one's place. */
    void ackSettled(AwaitedAck ack) {
        awaitedAck = awaitedAck == ack ? null : awaitedAck;
    }

    /** We acknowledged a 2xx to an INVITE. */
    void ackSent(SentAck ack) {
        require(sipStatus != null && sipStatus / 100 == 2, "acknowledge a 2xx");
        sentAck = ack;
    }

    /** The peer accepted an offer of ours. */
    void offerAccepted(boolean hold) {
        require(!ended(), "be held or resumed");
        localHold = hold;
    }

    void digit(char key) {
        if (!ended()) {
            digits = digits.substring(digits.length() < MOST_DIGITS ? 0 : 1) + key;
            publish();
        }
    }

    /** A challenge to our BYE comes after the end, when the call has been stored already. */
    private void withheld(Withheld what) {
        if (what.equals(withheld)) {
            return;
        }
        withheld = what;
        if (ended()) {
            snapshot = describe();
            board.amended(this);
        } else {
            publish();
        }
    }

    // The end

    /** The first reason given is the one that stands. */
    void end(EndedBy by, EndReason reason) {
        if (ended()) {
            return;
        }
        enter(CallState.ENDED);
        endedBy = by;
        endReason = reason;
        ended = Instant.now();
        timer.stop();
        reach.stop();
        transfers.callEnded();
        if (reinvites != null) {
            reinvites.callEnded();
        }
        publish();
        board.ended(this);
        if (awaitedAck != null) {
            awaitedAck.settle();
        }
        release();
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

    // What the call knows

    @Override
    public long number() {
        return number;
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

    Dialog dialog() {
        return dialog;
    }

    /** The early dialog of a fork that did not answer first. */
    @Nullable
    Dialog fork(@Nullable String remoteTag) {
        return remoteTag == null ? null : forks.get(remoteTag);
    }

    /** Null once the first INVITE has its final response. */
    @Nullable
    InitialInvite setup() {
        return setup;
    }

    @Nullable
    AwaitedAck awaitedAck() {
        return awaitedAck;
    }

    @Nullable
    SentAck sentAck() {
        return sentAck;
    }

    /** Of the INVITE that began an incoming call. */
    long inviteCseq() {
        return inviteCseq;
    }

    boolean peerAllowsUpdate() {
        return peerAllowsUpdate;
    }

    boolean localHold() {
        return localHold;
    }

    boolean earlyMedia() {
        return earlyMedia;
    }

    Loop loop() {
        return board.sip.loop();
    }

    int t1() {
        return board.sip.t1();
    }

    OutgoingReinvites reinvites() {
        if (reinvites == null) {
            reinvites = new OutgoingReinvites(this);
        }
        return reinvites;
    }

    /** Whether an offer of ours, or with {@code invite} any INVITE, is open, which the peer's would collide with. */
    boolean offering(boolean invite) {
        return reinvites != null && reinvites.collides(invite);
    }

    /** Lets a change that was waiting its turn go out. */
    void idle() {
        if (reinvites != null) {
            reinvites.next();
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
        String contact = dialog.contact(link);
        reach.offered(dialog.contactLink(link), contact);
        return draft.add("Contact", "<" + contact + ">")
                .add("Allow", Agent.ALLOW)
                .add("Supported", dialog.agent().supported());
    }

    String offer(Link link, boolean hold) {
        return media.offer(dialog.agent().mediaAddress(link), hold);
    }

    String answer(String offer, Link link) throws SdpException {
        return media.answer(offer, dialog.agent().mediaAddress(link), localHold);
    }

    /** Throws a conflict unless the call is established. */
    void mustBeEstablished(String toDoWhat) {
        if (state != CallState.ESTABLISHED) {
            throw view().conflict("only an established call can " + toDoWhat);
        }
    }

    /** A failure here is a bug: what a peer or a user can get wrong has been refused before. */
    void require(boolean allowed, String toDoWhat) {
        if (!allowed) {
            throw new IllegalStateException("Call " + id + " is " + Labels.of(state) + ", and cannot " + toDoWhat);
        }
    }

    void publish() {
        boolean first = snapshot == null;
        snapshot = describe();
        board.changed(this, first);
    }

    private CallView describe() {
        return new CallView(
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
                withheld,
                started,
                answered,
                ended,
                digits,
                recording,
                load,
                media.stats());
    }

    @Override
    public CallView snapshot() {
        return requireNonNull(snapshot);
    }

    @Override
    public CallView view() {
        CallView view = snapshot();
        return view.state() == CallState.ENDED ? view : view.withAudio(media.stats());
    }

    private void status(int status, String reason) {
        sipStatus = status;
        sipReason = reason;
    }

    private void enter(CallState next) {
        require(state.leadsTo(next), "take that step");
        state = next;
        earlyMedia &= next == CallState.RINGING;
    }
}
