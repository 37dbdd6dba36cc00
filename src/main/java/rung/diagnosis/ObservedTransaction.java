package rung.diagnosis;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import rung.wire.Header;
import rung.wire.WireMessage;

/** A request between two hosts, with its repeats, its responses and its ACK. */
final class ObservedTransaction {
    /** Between two of our own phones each message is seen twice, as it is sent and as it arrives. */
    private record Key(
            boolean ownClient,
            @Nullable String branch,
            String method,
            @Nullable Long cseq) {}

    final Hop request;
    final String method;
    final Host client;
    final Host server;
    final List<Hop> requestRepeats = new ArrayList<>();
    final List<Hop> provisionals = new ArrayList<>();
    final List<Hop> answerRepeats = new ArrayList<>();

    /** The first final response. */
    @Nullable
    Hop answer;

    /** Of an ACK that is seen on several hops, the one that got furthest. */
    @Nullable
    Hop ack;

    /** A response or an ACK that was meant for this transaction, and that does not match it. */
    @Nullable
    Hop mismatch;

    /** The request before and the one after in the series: a retry, a refresh or a new attempt. */
    @Nullable
    ObservedTransaction previous;

    @Nullable
    ObservedTransaction next;

    boolean cancelled;

    /** The transaction whose request the client, being a proxy, passed on. */
    private @Nullable ObservedTransaction upstream;

    private ObservedTransaction(Hop request, String method) {
        this.request = request;
        this.method = method;
        client = request.from();
        server = request.to();
    }

    /**
     * Groups messages by transaction (RFC 3261 §17.1.3). It leaves out responses whose request is not among them, and a
     * transaction in which a proxy only passed on the outcome of the next, so that a finding names the hop at fault.
     */
    static List<ObservedTransaction> of(List<Hop> messages) {
        Map<Key, ObservedTransaction> all = new LinkedHashMap<>();
        Map<String, ObservedTransaction> newest = new HashMap<>();
        for (Hop hop : messages) {
            WireMessage message = hop.message();
            String method = message.method();
            if (method == null || message.kind() == WireMessage.Kind.MALFORMED) {
                continue;
            }
            boolean isRequest = message.kind() == WireMessage.Kind.REQUEST;
            Key key = new Key((isRequest ? hop.from() : hop.to()).own(), message.branch(), method, message.cseq());
            ObservedTransaction known = all.get(key);
            if (!isRequest && known != null) {
                known.respond(hop);
            } else if (!isRequest) {
                all.values().forEach(transaction -> transaction.offerStray(hop));
            } else if (method.equals("ACK")) {
                acknowledge(all.values(), hop);
            } else if (known != null) {
                known.requestRepeats.add(hop);
            } else {
                ObservedTransaction transaction = new ObservedTransaction(hop, method);
                all.put(key, transaction);
                transaction.link(newest.put(transaction.series(), transaction), key, all);
            }
        }
        List<ObservedTransaction> telling = new ArrayList<>(all.values());
        for (ObservedTransaction transaction : all.values()) {
            if (transaction.upstream != null && transaction.upstream.status() == transaction.status()) {
                telling.remove(transaction.upstream);
            }
        }
        return telling;
    }

    /** Names the requests that follow one another: one author's, on one hop, of one method. */
    String series() {
        if (client.own() || server.own()) {
            return method + (client.own() ? " from " + client : " to " + server);
        }
        return method + " " + request.vias() + " "
                + FindingText.uri(request.message().from());
    }

    private void link(@Nullable ObservedTransaction before, Key key, Map<Key, ObservedTransaction> all) {
        previous = before;
        if (before != null) {
            before.next = this;
        }
        ObservedTransaction invite = all.get(new Key(key.ownClient, key.branch, "INVITE", key.cseq));
        if (invite != null && method.equals("CANCEL")) {
            invite.cancelled = true;
        }
        List<String> vias =
                client.own() || server.own() ? List.of() : request.message().values("Via");
        if (vias.size() > 1) {
            upstream = all.get(new Key(false, Header.parameter(vias.get(1), "branch"), method, key.cseq));
        }
    }

    private void respond(Hop response) {
        if (response.status() < 200) {
            provisionals.add(response);
        } else if (answer == null) {
            answer = response;
        } else if (Objects.equals(answer.toTag(), response.toTag())) {
            answerRepeats.add(response);
        }
    }

    private void offerStray(Hop response) {
        WireMessage message = response.message();
        boolean sameBranch = Objects.equals(message.branch(), request.message().branch());
        boolean sameCseq = method.equals(message.method()) && sameNumber(response);
        if (answer == null && client.equals(response.to()) && (sameCseq || (sameBranch && !cancelled))) {
            mismatch = response;
        }
    }

    /** The ACK of a 2xx has a branch of its own, so the CSeq number and the To tag tie it to its INVITE. */
    private static void acknowledge(Iterable<ObservedTransaction> all, Hop ack) {
        ObservedTransaction waiting = null;
        boolean matched = false;
        for (ObservedTransaction invite : all) {
            Hop answer = invite.answer;
            if (answer == null
                    || !invite.method.equals("INVITE")
                    || invite.client.own() != ack.from().own()) {
                continue;
            }
            boolean sameDialog =
                    Objects.equals(ack.toTag(), answer.toTag()) && Objects.equals(ack.fromTag(), answer.fromTag());
            boolean sameBranch = Objects.equals(
                    ack.message().branch(), invite.request.message().branch());
            if (invite.sameNumber(ack) && (sameDialog || (sameBranch && !invite.succeeded()))) {
                invite.ack = invite.ack == null || ack.vias() > invite.ack.vias() ? ack : invite.ack;
                matched = true;
            } else if (invite.ack == null && invite.succeeded()) {
                waiting = invite;
            }
        }
        if (waiting != null && !matched) {
            waiting.mismatch = ack;
        }
    }

    boolean sameNumber(Hop other) {
        return Objects.equals(other.message().cseq(), request.message().cseq());
    }

    /** The final status, or 0 while there is none. */
    int status() {
        return answer == null ? 0 : answer.status();
    }

    boolean succeeded() {
        return status() / 100 == 2;
    }

    boolean inDialog() {
        return request.toTag() != null;
    }

    boolean startsCall() {
        return method.equals("INVITE") && !inDialog();
    }

    /** Whether it is of a method that makes offers. */
    boolean negotiates() {
        return method.equals("INVITE") || method.equals("UPDATE");
    }

    /** The latest provisional response. */
    @Nullable
    Hop provisional() {
        return provisionals.isEmpty() ? null : provisionals.get(provisionals.size() - 1);
    }

    /** The response with the server's SDP: the final one, or else a provisional one of the same dialog. */
    @Nullable
    Hop describing() {
        if (answer == null || answer.message().sdp() != null) {
            return answer;
        }
        Hop found = null;
        for (Hop early : provisionals) {
            if (Objects.equals(early.toTag(), answer.toTag()) && early.message().sdp() != null) {
                found = early;
            }
        }
        return found;
    }

    /** Our phone in it, if any. */
    @Nullable
    String phone() {
        return client.own() ? client.phone() : server.phone();
    }

    /** Whether a later request of the series or another fork succeeded, which makes this one's failure history. */
    boolean recovered() {
        for (ObservedTransaction later = next; later != null; later = later.next) {
            if (later.succeeded()) {
                return true;
            }
        }
        return upstream != null && upstream.succeeded() && !succeeded();
    }

    /** How often the final response was repeated although the ACK had been sent. */
    long repeatsAfterAck() {
        long acked = ack == null ? Long.MAX_VALUE : ack.seq();
        return answerRepeats.stream().filter(repeat -> repeat.seq() > acked).count();
    }
}
