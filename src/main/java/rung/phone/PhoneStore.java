package rung.phone;

import java.sql.PreparedStatement;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;
import rung.trace.Trace;
import rung.trace.store.SqlWork;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.json.JsonMapper;

/** The table of phones. */
@Component
class PhoneStore {
    /** {@code spec} is null for a phone that the configuration or the lab declares. */
    record Row(
            String name, @Nullable PhoneSpec spec, @Nullable RegisterOptions options) {}

    private final JdbcClient jdbc;
    private final Trace trace;
    private final JsonMapper json;

    PhoneStore(JdbcClient jdbc, Trace trace, JsonMapper json) {
        this.jdbc = jdbc;
        this.trace = trace;
        this.json = json;
    }

    List<Row> load() {
        return jdbc.sql("SELECT name, spec, registration FROM phone ORDER BY rowid")
                .query((row, number) -> new Row(
                        row.getString(1),
                        read(row.getString(2), PhoneSpec.class),
                        read(row.getString(3), RegisterOptions.class)))
                .list();
    }

    CompletableFuture<Void> save(String name, PhoneSpec spec) {
        return trace.commit(sql(
                "INSERT INTO phone (name, spec) VALUES (?1, ?2) ON CONFLICT DO UPDATE SET spec = ?2",
                name,
                json.writeValueAsString(spec)));
    }

    void saveRegistration(String name, @Nullable RegisterOptions options) {
        trace.submit(sql(
                "INSERT INTO phone (name, registration) VALUES (?1, ?2) ON CONFLICT DO UPDATE SET registration = ?2",
                name,
                options == null ? null : json.writeValueAsString(options)));
    }

    CompletableFuture<Void> delete(String name) {
        return trace.commit(sql("DELETE FROM phone WHERE name = ?", name));
    }

    private <T> @Nullable T read(@Nullable String text, Class<T> type) {
        return text == null
                ? null
                : json.readerFor(type)
                        .without(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
                        .readValue(text);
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
