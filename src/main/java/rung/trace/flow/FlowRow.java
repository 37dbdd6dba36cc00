package rung.trace.flow;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import rung.wire.Capture;
import rung.wire.Direction;
import rung.wire.Party;
import rung.wire.SourceId;
import rung.wire.Transport;
import rung.wire.WireMessage;

/** A row of the flow table, and how each message changes it. */
public final class FlowRow {
    /** How many messages the row lists itself. */
    public static final int HEAD = 32;

    static final String COLUMNS = "id, key, call_id, parent, started, updated, last_seq, head, messages, trimmed,"
            + " bytes, unanswered, phones, method, from_uri, to_uri, outgoing, cseq, asked, status, reason, outcome";
    static final String SAVE = "REPLACE INTO flow (" + COLUMNS + ") VALUES (?" + ", ?".repeat(21) + ")";

    /** The same for reading: an earlier release stored a Call-ID of any length. */
    static final String READ = COLUMNS.replace("call_id", "substr(call_id, 1, " + FlowRow.MAX_CALL_ID + ")");

    static final int MAX_CALL_ID = 1024;

    private static final int MAX_TEXT = 256;
    private static final int MAX_PHONES = 16;
    private static final int REPEATS_UNANSWERED = 3;

    /** For {@code asked}, where silence proves nothing, and where it has been proved. */
    private static final long NOT_DUE = Long.MAX_VALUE / 2;

    private static final long OVERDUE = Long.MIN_VALUE / 2;

    final long id;
    final long key;
    final @Nullable String callId;
    final long started;
    long parent;
    long updated;
    long lastSeq;
    final StringBuilder head = new StringBuilder();
    long messages;
    long trimmed;
    long bytes;
    long unanswered;
    private String phones = "";

    // The leading request: the one that the flow began with, or its latest retry or refresh.
    @Nullable
    String method;

    @Nullable
    String from;

    @Nullable
    String to;

    /** Whether we sent it, as 1 or 0. In an observed flow, two more than its number of Vias, which tells the hops apart. */
    int side;

    long cseq;
    long asked;
    int status;

    @Nullable
    String reason;

    FlowOutcome outcome = FlowOutcome.MALFORMED;

    /** Not stored: whether the row awaits saving. */
    boolean dirty;

    /** Not stored: whether a BYE was seen since the row was loaded. */
    boolean hungUp;

    /** Not stored: how often the leading request of an observed flow has been repeated. */
    private int repeats;

    /** Not stored: final responses that came before their requests, as a server with many processes may mirror them. */
    private int overtaking;

    private @Nullable Long overtakingCseq;

    /** Not stored: what the writer's cache counts it as. */
    int counted;

    FlowRow(long id, long key, @Nullable String callId, long started) {
        this.id = id;
        this.key = key;
        this.callId = clip(callId, MAX_CALL_ID);
        this.started = started;
    }

    static FlowRow read(ResultSet in) throws SQLException {
        FlowRow row = new FlowRow(in.getLong(1), in.getLong(2), in.getString(3), in.getLong(5));
        row.parent = in.getLong(4);
        row.updated = in.getLong(6);
        row.lastSeq = in.getLong(7);
        row.head.append(in.getString(8));
        row.messages = in.getLong(9);
        row.trimmed = in.getLong(10);
        row.bytes = in.getLong(11);
        row.unanswered = in.getLong(12);
        row.phones = in.getString(13);
        row.method = in.getString(14);
        row.from = in.getString(15);
        row.to = in.getString(16);
        row.side = in.getInt(17);
        row.cseq = in.getLong(18);
        row.asked = in.getLong(19);
        row.status = in.getInt(20);
        row.reason = in.getString(21);
        row.outcome = FlowOutcome.ofCode(in.getInt(22));
        return row;
    }

    void bind(PreparedStatement out) throws SQLException {
        out.setLong(1, id);
        out.setLong(2, key);
        out.setString(3, callId);
        out.setObject(4, parent == 0 ? null : parent);
        out.setLong(5, started);
        out.setLong(6, updated);
        out.setLong(7, lastSeq);
        out.setString(8, head.toString());
        out.setLong(9, messages);
        out.setLong(10, trimmed);
        out.setLong(11, bytes);
        out.setLong(12, unanswered);
        out.setString(13, phones);
        out.setString(14, method);
        out.setString(15, from);
        out.setString(16, to);
        out.setInt(17, side);
        out.setLong(18, cseq);
        out.setLong(19, asked);
        out.setInt(20, status);
        out.setString(21, reason);
        out.setInt(22, outcome.code);
    }

    /** About what it holds of the heap. */
    int weight() {
        int text = head.capacity() + phones.length();
        for (String each : new String[] {callId, method, from, to, reason}) {
            text += each == null ? 0 : each.length();
        }
        return 480 + 2 * text;
    }

    public long key() {
        return key;
    }

    /** The seqs of its first messages. */
    public long[] headSeqs() {
        return headSeqs(id, head);
    }

    /** Whether it has more messages than it lists itself. */
    public boolean hasTail() {
        return messages > HEAD;
    }

    List<String> phones() {
        return phones.isEmpty() ? List.of() : List.of(phones.split("\n"));
    }

    /** The seqs that a head column lists. */
    public static long[] headSeqs(long id, CharSequence head) {
        long[] seqs = new long[HEAD];
        int last = 0;
        for (int i = 0; i < head.length(); i++) {
            if (head.charAt(i) == ',') {
                seqs[last++] += id;
            } else {
                seqs[last] = seqs[last] * 10 + head.charAt(i) - '0';
            }
        }
        seqs[last] += id;
        return Arrays.copyOf(seqs, last + 1);
    }

    void add(long seq, Capture capture, WireMessage message, boolean retransmission) {
        if (messages < HEAD) {
            head.append(messages == 0 ? "" : ",").append(seq - id);
        }
        messages++;
        lastSeq = seq;
        updated = capture.micros();
        bytes += capture.bytes().length;
        String phone = capture.phone();
        if (phone != null && !phone.equals(phones)) {
            addPhone(phone);
        }
        boolean first = messages == 1;
        boolean request = message.kind() == WireMessage.Kind.REQUEST;
        int its = capture.isObserved()
                ? 2 + message.vias()
                : (capture.direction() == Direction.OUT) == (message.status() == null) ? 1 : 0;
        if (first || (request && (outcome == FlowOutcome.MALFORMED || (capture.isObserved() && beginsCall(message))))) {
            begin(message, its);
        }
        if (capture.isObserved() && its == side) {
            catchUp(message);
        }
        boolean answered = answeredCall();
        if (first || !retransmission) {
            switch (message.kind()) {
                case REQUEST -> onRequest(message, its == side);
                case RESPONSE -> onResponse(message, its == side);
                case MALFORMED -> {}
            }
        }
        if (capture.isObserved() && (answered != answeredCall() || "BYE".equals(message.method()))) {
            unanswered = unanswered % LiveFlows.CALL_UP + (answered == answeredCall() ? 0 : LiveFlows.CALL_UP);
        }
        if (capture.isObserved() && (first || its == side)) {
            weighSilence(capture, message, retransmission);
        }
    }

    /** A capture may begin with the ACK of a challenge. */
    private boolean beginsCall(WireMessage request) {
        Party callee = "INVITE".equals(request.method()) && !"INVITE".equals(method) ? request.to() : null;
        return callee != null && callee.tag() == null;
    }

    /** A response shows that its request was sent, though the source lacks it. */
    private void catchUp(WireMessage message) {
        Long number = message.status() == null ? null : message.cseq();
        if (number != null && number > cseq && !answeredCall() && Objects.equals(message.method(), method)) {
            lead(number);
        }
    }

    /** The source may not see responses. A request went unanswered if it was repeated, or if its connection is seen both ways. */
    private void weighSilence(Capture capture, WireMessage message, boolean retransmission) {
        if (status != 0 || !Objects.equals(message.method(), method)) {
            asked = NOT_DUE;
        } else if (retransmission) {
            asked = ++repeats >= REPEATS_UNANSWERED ? OVERDUE : asked;
        } else if (message.status() == null
                && (capture.transport() == Transport.UDP || !capture.doubts().isEmpty())) {
            asked = NOT_DUE;
        }
    }

    boolean outgoing() {
        return side == 1;
    }

    SourceId source() {
        return SourceId.ofSeq(id);
    }

    private void addPhone(String phone) {
        List<String> known = phones();
        if (known.size() < MAX_PHONES && !known.contains(phone)) {
            phones = known.isEmpty() ? phone : phones + "\n" + phone;
        }
    }

    private void begin(WireMessage message, int its) {
        method = clip(message.method());
        from = uri(message.from());
        to = uri(message.to());
        side = its;
        cseq = Objects.requireNonNullElse(message.cseq(), 0L);
        asked = updated;
        if (message.kind() != WireMessage.Kind.MALFORMED) {
            outcome = "ACK".equals(method) ? FlowOutcome.OK : FlowOutcome.PENDING;
        }
    }

    private void onRequest(WireMessage request, boolean leadingSide) {
        String requested = request.method();
        if ("ACK".equals(requested)) {
            return;
        }
        if (overtaking > 0 && Objects.equals(request.cseq(), overtakingCseq)) {
            overtaking--;
        } else {
            unanswered++;
        }
        hungUp |= "BYE".equals(requested);
        if (!leadingSide || answeredCall()) {
            return;
        }
        if (Objects.equals(requested, method)) {
            lead(Objects.requireNonNullElse(request.cseq(), 0L));
        } else if ("CANCEL".equals(requested) && outcome == FlowOutcome.PENDING) {
            outcome = FlowOutcome.CANCELLED;
        }
    }

    private void lead(long number) {
        cseq = number;
        asked = updated;
        status = 0;
        repeats = 0;
        reason = null;
        outcome = FlowOutcome.PENDING;
    }

    private void onResponse(WireMessage response, boolean leadingSide) {
        int code = Objects.requireNonNullElse(response.status(), 0);
        if (code >= 200 && unanswered % LiveFlows.CALL_UP > 0) {
            unanswered--;
        } else if (code >= 200 && !source().equals(SourceId.OWN)) {
            overtaking = Objects.equals(response.cseq(), overtakingCseq) ? overtaking + 1 : 1;
            overtakingCseq = response.cseq();
        }
        // A call between two of our phones shows each response twice; the caller's copy counts.
        boolean leading = leadingSide && !answeredCall() && Objects.equals(response.method(), method);
        if (!leading || !Objects.equals(response.cseq(), cseq) || (code < 200 && status >= 200)) {
            return;
        }
        status = code;
        reason = clip(response.reason());
        if (code >= 200 && outcome != FlowOutcome.MALFORMED) {
            outcome = code < 300 ? FlowOutcome.OK : code == 487 ? FlowOutcome.CANCELLED : FlowOutcome.REFUSED;
        }
    }

    /** Once a call is answered, a refused re-INVITE does not make it a refused call. */
    private boolean answeredCall() {
        return outcome == FlowOutcome.OK && "INVITE".equals(method);
    }

    private static @Nullable String uri(@Nullable Party party) {
        return party == null ? null : clip(party.uri());
    }

    private static @Nullable String clip(@Nullable String text) {
        return clip(text, MAX_TEXT);
    }

    static @Nullable String clip(@Nullable String text, int most) {
        return text == null || text.length() <= most ? text : text.substring(0, most);
    }
}
