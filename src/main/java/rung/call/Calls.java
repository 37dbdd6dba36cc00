package rung.call;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import rung.base.Page;
import rung.base.Problem;
import rung.call.log.CallFilter;
import rung.call.log.CallLog;
import rung.call.log.CallRecordings;
import rung.call.view.CallIds;
import rung.call.view.CallState;
import rung.call.view.CallView;
import rung.call.view.EndReason;
import rung.media.live.LiveAudio;
import rung.media.timeline.DtmfMode;
import rung.media.wav.Clip;
import rung.media.wav.Recorded;
import rung.media.wav.WavSnapshot;
import rung.phone.AnyRequest;
import rung.phone.Phone;
import rung.sip.Expectation;
import rung.sip.text.UserHeaders;
import rung.trace.flow.Flow;

/**
 * The commands on calls. Any thread may call. A command that is not possible throws at once, having sent nothing; one
 * that is returns a future, which completes on the SIP thread. An id may be {@code latest}.
 */
@Component
public class Calls {
    private static final int BUSY = 486;

    /** A command that has begun. {@code call} is the call as it was at that moment. */
    public record Started(CallView call, CompletableFuture<CallView> outcome) {}

    /** The headers that the user adds to a command's message, and how the command waits. */
    public record Options(@Nullable Map<String, List<String>> headers, Expectation expectation) {
        public static final Options USUAL = new Options(null, Expectation.USUAL);
    }

    private interface Action {
        void run(Call call, Command command, UserHeaders headers);
    }

    private final Switchboard board;
    private final CallLog<Call> log;
    private final CallRecordings recordings;

    Calls(Switchboard board, CallLog<Call> log, CallRecordings recordings) {
        this.board = board;
        this.log = log;
        this.recordings = recordings;
    }

    public CallView get(String id) {
        return log.get(id);
    }

    /** Newest first. */
    public Page<CallView> list(CallFilter filter, @Nullable String after, int most) {
        return log.list(filter, after, most);
    }

    /** Each flow's calls by its id, newest first. */
    public Map<String, List<CallView>> ofFlows(List<Flow> flows) {
        return log.ofFlows(flows);
    }

    /** How many dialogs are still known: those of live calls, and of calls whose last request is unanswered. */
    public int dialogs() {
        return board.calls().size();
    }

    /** Names who hears, on the SIP thread, the flow of each REFER that is followed and that of the call to come. */
    public void onReferral(BiConsumer<String, String> listener) {
        board.onReferral(listener);
    }

    public Started invite(Phone phone, Invite invite, Expectation expectation) {
        return board.sip.loop().call(() -> {
            OutgoingInvite outgoing = board.dial(phone, invite, expectation, null);
            return new Started(outgoing.call.view(), outgoing.command.result);
        });
    }

    public Started bye(String id, Options options) {
        return command(id, options, (call, command, headers) -> {
            Hangup.hangUp(call, command, EndReason.BYE, headers);
            command.awaiting("The answer to the hang-up");
        });
    }

    public Started cancel(String id, Options options) {
        return command(id, options, (call, command, headers) -> {
            if (!(call.setup() instanceof OutgoingInvite outgoing)) {
                throw call.view().conflict("only an outgoing call that is not yet answered can be cancelled; use bye");
            }
            outgoing.hangUp(command.awaiting("The end of the INVITE"), EndReason.CANCELLED, headers);
        });
    }

    public Started answer(String id, Options options) {
        return command(id, options, (call, command, headers) -> {
            incoming(call, "answered").answer(command, headers);
            command.awaiting("The ACK");
        });
    }

    /** The status with which to reject a call, checked. */
    public static int refusal(@Nullable Integer status) {
        if (status != null && (status < 300 || status > 699)) {
            throw Problem.badInput("status must be from 300 to 699, not " + status + ".");
        }
        return requireNonNullElse(status, BUSY);
    }

    /** {@code status} is a {@link #refusal}. */
    public Started reject(String id, int status, Options options) {
        return command(id, options, (call, command, headers) -> {
            incoming(call, "rejected").reject(status, headers);
            command.succeed();
        });
    }

    /** Sends 183 with early media. */
    public Started progress(String id, Options options) {
        return command(id, options, (call, command, headers) -> {
            incoming(call, "given early media").earlyMedia(command, headers);
            command.awaiting("The PRACK");
        });
    }

    /** Sends a new offer by INVITE or UPDATE. {@code hold} is null to leave the hold as it is. */
    public Started modify(String id, String method, @Nullable Boolean hold, Options options) {
        return command(id, options, (call, command, headers) -> {
            if (call.setup() == null || !method.equals("UPDATE")) {
                call.mustBeEstablished("be held, resumed or changed");
            } else if (!call.setup().negotiated(call.dialog())) {
                throw call.view()
                        .conflict("an UPDATE must wait until early media has answered the first offer"
                                + (call.setup() instanceof IncomingInvite
                                        ? ", which takes a caller that supports 100rel"
                                        : ""));
            }
            call.reinvites()
                    .add(new OutgoingReinvites.Change(
                            method, hold, OutgoingReinvites.Purpose.COMMAND, call.timer.takeFrom(headers), command));
            command.awaiting("The answer to the " + method);
        });
    }

    /** Blind with {@code to}; attended with {@code otherId}, whose far end the peer is to take over. */
    public Started transfer(String id, @Nullable String to, @Nullable String otherId, Options options) {
        if ((to == null) == (otherId == null)) {
            throw Problem.badInput("Give either to, for a blind transfer, or call, for an attended one.");
        }
        Call other = otherId == null ? null : live(otherId);
        return command(id, options, (call, command, headers) -> {
            if (other == call) {
                throw Problem.badInput("call must be another call than the one being transferred.");
            }
            String target =
                    to != null ? call.phone.address("to", to).header() : OutgoingRefer.replacing(requireNonNull(other));
            call.mustBeEstablished("be transferred");
            if (other != null) {
                other.mustBeEstablished("be the target of an attended transfer");
            }
            if (call.transfers.ours() != null) {
                throw call.view().conflict("it is being transferred already");
            }
            new OutgoingRefer(call, target, headers, command);
        });
    }

    public Started dtmf(String id, String digits, @Nullable DtmfMode mode, Options options) {
        String keys = OutgoingDtmf.keys(digits);
        return command(id, options, (call, command, headers) -> OutgoingDtmf.send(call, keys, mode, command));
    }

    /** Ends when the clip has been sent. */
    public Started play(String id, Clip clip) {
        return command(id, Options.USUAL, (call, command, headers) -> {
            if (!call.earlyMedia()) {
                call.mustBeEstablished("play audio");
            }
            command.follow(call.media.play(clip));
        });
    }

    /** Ends when a probe has come back, and the call has its round trip. */
    public Started echoTest(String id, Options options) {
        return command(id, options, (call, command, headers) -> {
            call.mustBeEstablished("have an echo test");
            command.awaiting("The echo").follow(call.media.echoTest());
        });
    }

    /** For those who listen to the call or speak into it. Throws a conflict if it has ended, or has no audio. */
    public LiveAudio audio(String id) {
        Call call = live(id);
        LiveAudio audio = call.media.live();
        CallView view = call.snapshot();
        if (audio == null || view.state() == CallState.ENDED) {
            throw view.conflict(audio == null ? "its audio is off" : "it has no more audio");
        }
        return audio;
    }

    /** Sends any other request in the call's dialog. */
    public AnyRequest.Sent request(String id, Function<Phone, AnyRequest> make, Duration timeout) {
        Call call = live(id);
        AnyRequest request = make.apply(call.phone);
        mustKeepParties(request.headers());
        if (request.method().equals("BYE")) {
            throw Problem.badInput("BYE ends the call: use its bye, which takes headers too.");
        }
        return board.sip.loop().call(() -> {
            if (call.ended() || call.dialog().source() == null) {
                throw call.view().conflict("it has no dialog to send in");
            }
            return request.send(call.dialog(), timeout);
        });
    }

    /** What the call has recorded so far, as a WAV file for the caller to close. Not for the SIP thread. */
    public WavSnapshot recording(String id, Recorded direction) {
        CallView call = log.get(id);
        if (!call.recording()) {
            throw Problem.notFound(
                    "Call " + call.id()
                            + " has no recording: that takes \"record\": true on the phone or the invite, and audio that is not off.");
        }
        try {
            return recordings.open(CallIds.number(call.id()), direction);
        } catch (NoSuchFileException e) {
            throw Problem.notFound(
                    "Call " + call.id()
                            + (String.valueOf(e.getFile()).endsWith(".wav")
                                    ? " has no recording, because no audio was set up, or the disk had no room."
                                    : " has no recording of what it sent, because an earlier release recorded it, or the disk had no room."));
        } catch (IOException e) {
            throw Problem.limit("The recording of " + call.id() + " cannot be read (" + e.getMessage()
                    + "): check the disk and the permissions under rung.data-dir.");
        }
    }

    private Started command(String id, Options options, Action action) {
        Call call = live(id);
        UserHeaders headers = call.phone.headers(options.headers());
        mustKeepParties(headers);
        return board.sip.loop().call(() -> {
            if (call.ended()) {
                throw call.view().conflict("no command applies to it any more");
            }
            Command command = new Command(call, options.expectation());
            action.run(call, command, headers);
            return new Started(call.view(), command.result);
        });
    }

    private Call live(String id) {
        Call call = log.open(id);
        if (call != null) {
            return call;
        }
        CallView view = log.get(id);
        call = log.open(view.id());
        if (call == null) {
            throw log.get(view.id()).conflict("no command applies to it any more");
        }
        return call;
    }

    public static void mustKeepParties(UserHeaders headers) {
        if (headers.from() != null || headers.to() != null) {
            throw Problem.badInput("From and To are fixed for the whole of a call; take them out of headers.");
        }
    }

    private static IncomingInvite incoming(Call call, String done) {
        if (call.setup() instanceof IncomingInvite incoming) {
            return incoming;
        }
        throw call.view().conflict("only an incoming call that rings can be " + done);
    }
}
