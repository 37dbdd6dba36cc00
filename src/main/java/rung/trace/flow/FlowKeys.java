package rung.trace.flow;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import rung.base.Heap;
import rung.trace.store.Statements;

/**
 * Finds a flow's row from its key. Keys are hashes, so an ordinary index would rewrite a page for each flow that comes
 * and each that goes. Changes wait here instead, and reach the flow_key table in sorted batches.
 */
public final class FlowKeys {
    static final String FIND = "SELECT id FROM flow_key WHERE key = ?";
    private static final int BATCH = (int) Math.min(16_384, Heap.percent(1) / 2 / 120);

    private final Map<Long, Long> recent = new ConcurrentHashMap<>();
    private final List<Long> removed = new ArrayList<>();
    private boolean saved;

    /** The id of a flow that the table lacks so far. For any thread; ask this before the table. */
    @Nullable
    Long recent(long key) {
        return recent.get(key);
    }

    /** The flow's id, else 0. After a crash, it may be the id of a row that is gone. */
    long find(Statements s, long key) throws SQLException {
        Long id = recent.get(key);
        return id != null ? id : s.number(FIND, key);
    }

    void add(long key, long id) {
        recent.put(key, id);
    }

    void remove(long key) {
        if (recent.remove(key) == null) {
            removed.add(key);
        }
    }

    public void saveIfDue(Statements s, long newest) throws SQLException {
        if (recent.size() >= BATCH || removed.size() >= BATCH) {
            save(s, newest);
        }
    }

    public void save(Statements s, long newest) throws SQLException {
        removed.sort(null);
        PreparedStatement delete = s.prepare("DELETE FROM flow_key WHERE key IN (SELECT value FROM json_each(?))");
        delete.setString(1, removed.toString());
        delete.executeUpdate();
        removed.clear();
        s.update("REPLACE INTO flow_key SELECT key, id FROM flow WHERE id > (SELECT indexed FROM mark) ORDER BY key");
        s.update("UPDATE mark SET indexed = ?", newest);
        saved = true;
    }

    /** Readers see the table's new rows only now. */
    public void committed() {
        if (saved) {
            recent.clear();
            saved = false;
        }
    }

    /** At the start, and after a transaction failed. */
    void reload(Statements s) throws SQLException {
        Map<Long, Long> stored = new HashMap<>();
        try (ResultSet rows = s.query("SELECT key, id FROM flow WHERE id > (SELECT indexed FROM mark)")) {
            while (rows.next()) {
                stored.put(rows.getLong(1), rows.getLong(2));
            }
        }
        recent.putAll(stored);
        recent.keySet().retainAll(stored.keySet());
        removed.clear();
        saved = false;
    }
}
