package rung.check;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import rung.base.Problem;
import rung.call.Calls;
import rung.call.Invite;
import rung.call.view.CallView;
import rung.call.view.EndReason;
import rung.check.Steps.Passed;
import rung.diagnosis.Diagnosis;
import rung.diagnosis.Finding;
import rung.diagnosis.Finding.Severity;
import rung.explain.FlowFindings;
import rung.media.stream.AudioMode;
import rung.media.stream.AudioStats;
import rung.media.timeline.SoundKind;
import rung.phone.Phone;
import rung.sip.Expectation;
import rung.sip.text.Address;
import rung.sip.text.UserHeaders;

/** The call, audio and hangup steps of a line check. */
final class TrialCall {
    /** By then a callee that has not had our ACK has repeated its 200 three times, with the usual T1. */
    private static final long ACK_MS = 4000;

    private static final Executor SOON = CompletableFuture.delayedExecutor(50, TimeUnit.MILLISECONDS);

    private final Calls calls;
    private final FlowFindings findings;
    private final Steps steps;
    private final Duration timeout;
    private final Pauses pauses = new Pauses();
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
                        () -> listen().thenApplyAsync(this::judge)))
                .thenCompose(done -> steps.run("hangup", "call", "Look at the call's ladder.", this::hangUp))
                .thenRunAsync(this::reviewCall);
    }

    /** Always with a tone, which an echo service can send back and which opens a NAT for the far end's audio. */
    private CompletableFuture<Passed> dial(Phone phone, Address to, Expectation expectation) {
        Invite invite = new Invite(to, UserHeaders.NONE, null, AudioMode.TONE, null, null, null, true, null);
        Calls.Started started = calls.invite(phone, invite, expectation);
        id = started.call().id();
        return started.outcome().thenApply(call -> new Passed(call.to() + " answered.", call.flow()));
    }

    private CompletableFuture<CallView> listen() {
        try {
            calls.audio(id).listen(pauses);
        } catch (Problem ended) {
            return completedFuture(calls.get(id));
        }
        return listen(System.nanoTime());
    }

    private CompletableFuture<CallView> listen(long since) {
        CallView call = calls.get(id);
        AudioStats audio = call.audio();
        long waitedMs = Duration.ofNanos(System.nanoTime() - since).toMillis();
        boolean enough = audio == null
                || (Listening.enough(audio, waitedMs, timeout.toMillis(), pauses.any())
                        && (waitedMs >= ACK_MS || found(call).noneMatch(code("retransmissions"))));
        return enough || call.ended() != null
                ? completedFuture(call)
                : completedFuture(since).thenComposeAsync(this::listen, SOON);
    }

    private Passed judge(CallView call) {
        AudioStats audio = call.audio();
        // A failure tone is only information if one of our own phones plays it, but it is no proof of a line.
        Finding fault = found(call)
                .filter(finding ->
                        Diagnosis.faultsAudio(finding) || finding.code().equals(Diagnosis.FAILURE_TONE))
                .findFirst()
                .orElse(null);
        if (fault != null) {
            throw failure(call, fault.detail());
        }
        if (audio == null || !audio.soundAfterAnswer()) {
            String what = audio == null || audio.packetsReceived() == 0
                    ? "No RTP arrived"
                    : audio.heard()
                            ? "Sound came only as early media, before the answer"
                            : audio.packetsReceived() + " RTP packets arrived with no sound in them";
            throw failure(call, what + (call.ended() == null ? "." : ", and the call ended."));
        }
        String figures = String.format(
                Locale.ROOT,
                "Heard sound in %s%s: %d packets, %d lost, %.1f ms of jitter, MOS %.1f. %s",
                audio.codec(),
                audio.srtp() ? " over SRTP" : "",
                audio.packetsReceived(),
                audio.packetsLost(),
                audio.jitterMs(),
                audio.mos(),
                audio.remotePacketsLost() == null
                        ? "No RTCP report says whether our audio arrives."
                        : "The far end reports that our audio arrives.");
        return new Passed(figures + recognised(audio.soundsAfterAnswer()), call.flow());
    }

    private String recognised(List<SoundKind> sounds) {
        if (sounds.isEmpty()) {
            return pauses.any() ? " The sound had pauses, and was neither speech nor a tone that Rung knows." : "";
        }
        return sounds.stream().map(SoundKind::words).collect(Collectors.joining(" and ", " Recognised: ", "."));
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
            return completedFuture(call).thenApplyAsync(this::hungUpFirst);
        }
    }

    private Passed hungUpFirst(CallView call) {
        found(call)
                .filter(code("hangup-cause").and(finding -> finding.severity() != Severity.INFO))
                .findFirst()
                .ifPresent(cause -> {
                    throw failure(call, cause.detail());
                });
        return new Passed("The far end hung up first.", call.flow());
    }

    /** A call can be answered and carry sound, and still be about to drop: its ACK may be lost, for one. */
    private void reviewCall() {
        if (steps.passed("call") && steps.passed("audio") && steps.passed("hangup")) {
            List<Finding> errors = found(calls.get(id))
                    .filter(finding -> finding.severity() == Severity.ERROR)
                    .toList();
            if (!errors.isEmpty()) {
                steps.amend("call", step -> step.failing(errors));
            }
        }
    }

    private Stream<Finding> found(CallView call) {
        return findings.of(requireNonNull(call.flow())).stream();
    }

    private static Predicate<Finding> code(String code) {
        return finding -> finding.code().equals(code);
    }

    private static Problem failure(CallView call, String detail) {
        return new Problem(Problem.Kind.REFUSED, detail, new Problem.Sip(null, null, call.flow(), call.fault()));
    }
}
