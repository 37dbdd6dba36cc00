package rung.diagnosis;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import rung.wire.Direction;
import rung.wire.Party;
import rung.wire.Traced;
import rung.wire.WireMessage;

/** A request with its repeats, its responses and its ACK, as one of our phones saw them. */
final class ObservedTransaction {
    private record Key(
            boolean ours,
            @Nullable String branch,
            String method,
            @Nullable Long cseq) {}

    /** Requests that follow one another: one phone's, in one direction, of one method. */
    private record Series(boolean ours, @Nullable String phone, String method) {}

    final Traced request;
    final String method;
    /** Whether we sent the request. */
    final boolean ours;

    final List<Traced> requestRepeats = new ArrayList<>();
    final List<Traced> answerRepeats = new ArrayList<>();

    @Nullable
    Traced provisional;

    /** The first final response. */
    @Nullable
    Traced answer;

    @Nullable
    Traced ack;

    /** The following request of the series: a retry, a refresh or a new attempt. */
    @Nullable
    ObservedTransaction next;

    boolean cancelled;

    private ObservedTransaction(Traced request, String method, boolean ours) {
        this.request = request;
        this.method = method;
        this.ours = ours;
    }

    /** Groups messages by transaction (RFC 3261 §17.1.3), leaving out responses whose request is not among them. */
    static List<ObservedTransaction> of(List<Traced> messages) {
        Map<Key, ObservedTransaction> all = new LinkedHashMap<>();
        Map<Series, ObservedTransaction> newest = new HashMap<>();
        for (Traced traced : messages) {
            WireMessage message = traced.message();
            String method = message.method();
            if (method == null || message.kind() == WireMessage.Kind.MALFORMED) {
                continue;
            }
            boolean isRequest = message.kind() == WireMessage.Kind.REQUEST;
            boolean ours = isRequest == (traced.capture().direction() == Direction.OUT);
            Key key = new Key(ours, message.branch(), method, message.cseq());
            ObservedTransaction known = all.get(key);
            if (!isRequest) {
                if (known != null) {
                    known.respond(traced);
                }
            } else if (method.equals("ACK")) {
                all.values().forEach(transaction -> transaction.offerAck(traced, ours));
            } else if (known != null) {
                known.requestRepeats.add(traced);
            } else {
                ObservedTransaction transaction = new ObservedTransaction(traced, method, ours);
                all.put(key, transaction);
                ObservedTransaction previous =
                        newest.put(new Series(ours, traced.capture().phone(), method), transaction);
                if (previous != null) {
                    previous.next = transaction;
                }
                ObservedTransaction invite = all.get(new Key(ours, key.branch(), "INVITE", key.cseq()));
                if (invite != null && method.equals("CANCEL")) {
                    invite.cancelled = true;
                }
            }
        }
        return List.copyOf(all.values());
    }

    private void respond(Traced response) {
        if (statusOf(response) < 200) {
            provisional = response;
        } else if (answer == null) {
            answer = response;
        } else if (Objects.equals(toTag(answer), toTag(response))) {
            answerRepeats.add(response);
        }
    }

    /** The ACK of a 2xx has a branch of its own, so the CSeq number and the To tag tie it to its INVITE. */
    private void offerAck(Traced candidate, boolean fromUs) {
        if (ack == null
                && answer != null
                && fromUs == ours
                && method.equals("INVITE")
                && Objects.equals(candidate.message().cseq(), request.message().cseq())
                && (Objects.equals(toTag(candidate), toTag(answer))
                        || Objects.equals(
                                candidate.message().branch(), request.message().branch()))) {
            ack = candidate;
        }
    }

    /** The final status, or 0 while there is none. */
    int status() {
        return answer == null ? 0 : statusOf(answer);
    }

    boolean succeeded() {
        return status() / 100 == 2;
    }

    boolean inDialog() {
        return toTag(request) != null;
    }

    /** Whether a later request of the series succeeded, which makes this one's failure history. */
    boolean recovered() {
        for (ObservedTransaction later = next; later != null; later = later.next) {
            if (later.succeeded()) {
                return true;
            }
        }
        return false;
    }

    /** How often the final response was repeated although the ACK had been sent. */
    long repeatsAfterAck() {
        long acked = ack == null ? Long.MAX_VALUE : ack.seq();
        return answerRepeats.stream().filter(repeat -> repeat.seq() > acked).count();
    }

    /** Our phone's name. */
    String phone() {
        return Objects.requireNonNullElse(request.capture().phone(), "Rung");
    }

    String peer() {
        return FindingText.address(request.capture().remote());
    }

    static int statusOf(Traced response) {
        return Objects.requireNonNullElse(response.message().status(), 0);
    }

    private static @Nullable String toTag(Traced traced) {
        Party to = traced.message().to();
        return to == null ? null : to.tag();
    }
}
