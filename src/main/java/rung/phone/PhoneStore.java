package rung.phone;

import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;
import rung.base.Problem;
import rung.trace.Trace;
import rung.trace.store.DataFile;
import rung.trace.store.FileDamage;
import rung.trace.store.KeptRow;
import rung.trace.store.SqlWork;
import rung.trace.store.Statements;
import tools.jackson.core.exc.StreamReadException;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.json.JsonMapper;

/** The table of phones. */
@Component
class PhoneStore {
    /** {@code spec} is null for a phone that the configuration or the lab declares. */
    record Row(
            String name, @Nullable PhoneSpec spec, @Nullable RegisterOptions options) {}

    private static final int ROW_BYTES = 256;

    private final JdbcClient jdbc;
    private final FileDamage damage;
    private final Trace trace;
    private final JsonMapper json;
    private boolean loaded;

    PhoneStore(JdbcClient jdbc, Trace trace, DataFile file, JsonMapper json) {
        damage = file.damage();
        this.jdbc = jdbc;
        this.trace = trace;
        this.json = json;
    }

    /** None if the table is damaged. */
    List<Row> load() {
        return damage.atStart(this::rows, List.of());
    }

    private List<Row> rows() {
        List<Row> rows = jdbc.sql("SELECT name, spec, registration FROM phone ORDER BY rowid")
                .query((row, number) -> new Row(
                        row.getString(1),
                        read(row.getString(2), PhoneSpec.class),
                        read(row.getString(3), RegisterOptions.class)))
                .list();
        loaded = true;
        return rows;
    }

    /** Throws a limit {@link Problem} if there may be phones that could not be read. */
    void mustBeLoaded() {
        if (!loaded) {
            throw Problem.limit(FileDamage.ADVICE);
        }
    }

    CompletableFuture<Void> save(String name, PhoneSpec spec) {
        String text = json.writeValueAsString(spec);
        return trace.commit(
                sql("INSERT INTO phone (name, spec) VALUES (?1, ?2) ON CONFLICT DO UPDATE SET spec = ?2", name, text),
                ROW_BYTES + 2 * text.length());
    }

    /** The registrar has been told already, so this cannot be refused: if need be, it is written later. */
    void saveRegistration(String name, @Nullable RegisterOptions options) {
        trace.keep(new Wanted(name, options == null ? null : json.writeValueAsString(options)));
    }

    private record Wanted(String name, @Nullable String options) implements KeptRow {
        @Override
        public Object key() {
            return "registration of " + name;
        }

        @Override
        public int bytes() {
            return ROW_BYTES + (options == null ? 0 : 2 * options.length());
        }

        @Override
        public boolean precious() {
            return true;
        }

        @Override
        public void run(Statements s) throws SQLException {
            String upsert =
                    "INSERT INTO phone (name, registration) VALUES (?1, ?2) ON CONFLICT DO UPDATE SET registration = ?2";
            sql(options == null ? "UPDATE phone SET registration = ?2 WHERE name = ?1" : upsert, name, options)
                    .run(s);
        }
    }

    CompletableFuture<Void> delete(String name) {
        return trace.commit(sql("DELETE FROM phone WHERE name = ?", name));
    }

    private <T> @Nullable T read(@Nullable String text, Class<T> type) {
        try {
            return text == null
                    ? null
                    : json.readerFor(type)
                            .without(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
                            .readValue(text);
        } catch (StreamReadException e) {
            // Its message may quote a password.
            throw damage.found("a stored phone is not JSON");
        }
    }

    private static SqlWork sql(String sql, @Nullable String... values) {
        return statements -> {
            PreparedStatement statement = statements.prepare(sql);
            for (int i = 0; i < values.length; i++) {
                statement.setString(i + 1, values[i]);
            }
            statement.executeUpdate();
        };
    }
}
