package rung.diagnosis;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import rung.diagnosis.Evidence.Progress;
import rung.diagnosis.Finding.Severity;
import rung.wire.Traced;

/** The flow under examination: the evidence in the shape that the rules ask for, and what they have found so far. */
final class ExaminedFlow {
    private static final int MOST_FINDINGS = 20;
    private static final long FOLLOW_UP_MICROS = 1_000_000;

    final Evidence evidence;
    final List<ObservedTransaction> transactions;
    private final Map<String, Finding> found = new LinkedHashMap<>();

    ExaminedFlow(Evidence evidence) {
        this.evidence = evidence;
        this.transactions = ObservedTransaction.of(evidence.messages());
    }

    /** Of findings with one code and subject the last is kept, so an hour of failed retries is told once. */
    void report(String code, String subject, Severity severity, @Nullable Traced at, String detail, String advice) {
        found.put(code + " " + subject, new Finding(code, severity, detail, advice, at == null ? null : at.seq()));
    }

    /** Reports a failed request, as mere information if a later one succeeded. */
    void reportFailure(
            String code, ObservedTransaction transaction, Severity severity, Traced at, String detail, String advice) {
        boolean over = transaction.recovered();
        report(
                code,
                transaction.phone() + transaction.ours + transaction.method + transaction.status(),
                over ? Severity.INFO : severity,
                at,
                over ? detail + " A later " + transaction.method + " succeeded." : detail,
                advice);
    }

    boolean has(String code) {
        return found.values().stream().anyMatch(finding -> finding.code().equals(code));
    }

    List<Finding> findings() {
        List<Finding> worstFirst = new ArrayList<>(found.values());
        worstFirst.sort(Comparator.comparing(Finding::severity).reversed());
        return List.copyOf(worstFirst.subList(0, Math.min(MOST_FINDINGS, worstFirst.size())));
    }

    /** Whether that many T1 intervals have passed since the message. 64 of them are a transaction's time-out. */
    boolean olderThan(Traced traced, int intervals) {
        return ageMicros(traced) >= intervals * evidence.t1().toNanos() / 1_000;
    }

    /** Whether our reaction to a response may be on its way to the trace. */
    boolean followUpDue(Traced response) {
        return evidence.progress() == Progress.WORKING && justArrived(response);
    }

    boolean justArrived(Traced response) {
        return evidence.progress() != Progress.FAILED && ageMicros(response) < FOLLOW_UP_MICROS;
    }

    boolean commandFailed() {
        return evidence.progress() == Progress.FAILED;
    }

    boolean ended(String phone, String endReason) {
        return evidence.calls().stream()
                .anyMatch(call -> call.phone().equals(phone) && Objects.equals(call.endReason(), endReason));
    }

    /** The response that set up the phone's call, or else its first INVITE. */
    @Nullable
    Traced setUp(String phone) {
        Traced first = null;
        for (ObservedTransaction transaction : transactions) {
            if (transaction.method.equals("INVITE") && transaction.phone().equals(phone)) {
                if (transaction.succeeded()) {
                    return transaction.answer;
                }
                first = first == null ? transaction.request : first;
            }
        }
        return first;
    }

    private long ageMicros(Traced traced) {
        return evidence.nowMicros() - traced.capture().micros();
    }
}
