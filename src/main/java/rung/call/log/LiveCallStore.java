package rung.call.log;

import java.sql.SQLException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;
import rung.base.Phased;
import rung.call.view.CallIds;
import rung.call.view.CallState;
import rung.call.view.CallView;
import rung.trace.Trace;
import rung.trace.store.DataFile;
import rung.trace.store.FileDamage;
import rung.trace.store.KeptRow;
import rung.trace.store.SqlWork;
import rung.trace.store.Statements;
import rung.trace.store.Witness;
import rung.wire.Capture;

/** What the next start must know after a crash: the calls in progress, and the ids given out. */
@Component
class LiveCallStore extends Phased {
    private static final int AT_A_TIME = 200;
    private static final int ROW_BYTES = 96;

    private final JdbcClient jdbc;
    private final Trace trace;
    private final Witness witness;
    private final FileDamage damage;
    private final CallStore ended;
    private final CallRecordings recordings;
    private final CallJson json;

    LiveCallStore(
            JdbcClient jdbc, Trace trace, DataFile file, CallStore ended, CallRecordings recordings, CallJson json) {
        super(CallRecordings.PHASE + 1);
        this.jdbc = jdbc;
        this.trace = trace;
        this.ended = ended;
        this.recordings = recordings;
        this.json = json;
        witness = file.witness();
        damage = file.damage();
    }

    long firstFreeNumber() {
        String sql = "SELECT max(next, (SELECT ifnull(max(id), 0) + 1 FROM call)) FROM call_mark";
        long noted = Math.max(1, witness.before().calls());
        return Math.max(
                witness.calls(),
                damage.atStart(() -> jdbc.sql(sql).query(Long.class).single(), noted));
    }

    /** Until the first call, only a crash makes the next start pass these numbers over. */
    void promiseBelow(long number) {
        witness.callsBelow(number);
    }

    void reserveBelow(long number) {
        promiseBelow(number);
        trace.keep(new Mark("next call", s -> s.update("UPDATE call_mark SET next = ?", number)));
    }

    /** The call is written as it is when its turn comes, so that changes in quick succession cost one write. */
    void save(LiveCall call) {
        trace.keep(new KeptRow() {
            @Override
            public Object key() {
                return call.number();
            }

            @Override
            public int bytes() {
                return ROW_BYTES;
            }

            @Override
            public void run(Statements s) throws SQLException {
                CallView view = call.view();
                s.update(
                        "REPLACE INTO live_call (id, recording, seen, view) VALUES (?, ?, ?, ?)",
                        call.number(),
                        view.recording(),
                        Capture.nowMicros(),
                        json.write(view));
            }
        });
    }

    /** Notes that the calls in progress have lasted until now. */
    void stillRunning() {
        trace.keep(new Mark("calls seen", s -> s.update("UPDATE call_mark SET seen = ?", Capture.nowMicros())));
    }

    /** Ends the calls that the last run left, before a client can ask for them. */
    @Override
    protected void started() {
        List<CallView> calls = interruptedAfter(0);
        while (!calls.isEmpty()) {
            long number = 0;
            for (CallView call : calls) {
                number = CallIds.number(call.id());
                if (call.recording()) {
                    recordings.mend(number, call.audio() != null && call.audio().codec() != null);
                }
                ended.save(number, call);
            }
            var stored = trace.flushed();
            calls = interruptedAfter(number);
            stored.join();
        }
        trace.flushed().join();
    }

    private List<CallView> interruptedAfter(long number) {
        return damage.atStart(
                () -> jdbc.sql(
                                "SELECT view, max(l.seen, m.seen) FROM live_call l, call_mark m WHERE id > ? ORDER BY id LIMIT ?")
                        .params(number, AT_A_TIME)
                        .query((row, index) -> {
                            CallView call = json.read(row.getString(1));
                            return call.state() == CallState.ENDED
                                    ? call
                                    : call.interrupted(Instant.EPOCH.plus(row.getLong(2), ChronoUnit.MICROS));
                        })
                        .list(),
                List.of());
    }

    private record Mark(String key, SqlWork work) implements KeptRow {
        @Override
        public int bytes() {
            return ROW_BYTES;
        }

        @Override
        public boolean precious() {
            return true;
        }

        @Override
        public void run(Statements s) throws SQLException {
            work.run(s);
        }
    }
}
