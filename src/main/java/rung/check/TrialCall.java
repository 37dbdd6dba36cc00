package rung.check;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import rung.base.Problem;
import rung.call.Calls;
import rung.call.Invite;
import rung.call.view.CallView;
import rung.call.view.EndReason;
import rung.check.Steps.Passed;
import rung.diagnosis.Finding;
import rung.explain.FlowFindings;
import rung.media.stream.AudioMode;
import rung.media.stream.AudioStats;
import rung.phone.Phone;
import rung.sip.Expectation;
import rung.sip.text.Address;
import rung.sip.text.UserHeaders;

/** The call, audio and hangup steps of a line check. */
final class TrialCall {
    /** A second of audio, from which loss and jitter can be told. */
    private static final int ENOUGH_PACKETS = 50;

    private static final Duration SHORTEST_WAIT = Duration.ofSeconds(2);
    private static final Executor SOON = CompletableFuture.delayedExecutor(50, TimeUnit.MILLISECONDS);

    private final Calls calls;
    private final FlowFindings findings;
    private final Steps steps;
    private final Duration timeout;
    private volatile String id = "";

    TrialCall(Calls calls, FlowFindings findings, Steps steps, Duration timeout) {
        this.calls = calls;
        this.findings = findings;
        this.steps = steps;
        this.timeout = timeout;
    }

    CompletableFuture<Void> run(Phone phone, Address to, Expectation dialling, String needs) {
        return steps.run(
                        "call",
                        needs,
                        "Try another number, such as the server's echo test.",
                        () -> dial(phone, to, dialling))
                .thenCompose(done -> steps.run(
                        "audio",
                        "call",
                        "Call a number that speaks or echoes, and that stays on the line for a few seconds.",
                        () -> listen(System.nanoTime()).thenApplyAsync(this::judge)))
                .thenCompose(done -> steps.run("hangup", "call", "Look at the call's ladder.", this::hangUp));
    }

    /** Always with a tone, which an echo service can send back and which opens a NAT for the far end's audio. */
    private CompletableFuture<Passed> dial(Phone phone, Address to, Expectation expectation) {
        Invite invite = new Invite(to, UserHeaders.NONE, null, AudioMode.TONE, null, null, null, null);
        Calls.Started started = calls.invite(phone, invite, expectation);
        id = started.call().id();
        return started.outcome().thenApply(call -> new Passed(call.to() + " answered.", call.flow()));
    }

    private CompletableFuture<CallView> listen(long since) {
        CallView call = calls.get(id);
        AudioStats audio = call.audio();
        long waited = System.nanoTime() - since;
        boolean heard = audio != null && audio.heard();
        boolean enough = waited >= SHORTEST_WAIT.toNanos()
                ? heard || waited >= timeout.toNanos()
                : audio != null && heard && audio.packetsReceived() >= ENOUGH_PACKETS;
        return enough || call.ended() != null
                ? completedFuture(call)
                : completedFuture(since).thenComposeAsync(this::listen, SOON);
    }

    private Passed judge(CallView call) {
        AudioStats audio = call.audio();
        if (audio == null || !audio.heard()) {
            long packets = audio == null ? 0 : audio.packetsReceived();
            throw failure(
                    call,
                    (packets == 0 ? "No RTP arrived" : packets + " RTP packets arrived with no sound in them")
                            + (call.ended() == null ? "." : ", and the call ended."));
        }
        for (Finding finding : findings.of(requireNonNull(call.flow()))) {
            if (finding.code().equals("poor-audio")) {
                throw failure(call, finding.detail());
            }
        }
        String figures = String.format(
                Locale.ROOT,
                "Heard sound in %s%s: %d packets, %d lost, %.1f ms of jitter, MOS %.1f.",
                audio.codec(),
                audio.srtp() ? " over SRTP" : "",
                audio.packetsReceived(),
                audio.packetsLost(),
                audio.jitterMs(),
                audio.mos());
        return new Passed(figures, call.flow());
    }

    private CompletableFuture<Passed> hangUp() {
        try {
            return calls.bye(id, new Calls.Options(null, new Expectation(timeout, null)))
                    .outcome()
                    .thenApply(call -> new Passed("The BYE was accepted.", call.flow()));
        } catch (Problem alreadyEnded) {
            CallView call = calls.get(id);
            if (call.endReason() != EndReason.BYE) {
                throw failure(call, "The call had already broken off.");
            }
            return completedFuture(new Passed("The far end hung up first.", call.flow()));
        }
    }

    private static Problem failure(CallView call, String detail) {
        return new Problem(Problem.Kind.REFUSED, detail, new Problem.Sip(null, null, call.flow(), call.fault()));
    }
}
