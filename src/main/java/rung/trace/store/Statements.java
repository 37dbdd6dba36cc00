package rung.trace.store;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;

/** The writer's connection, as a cache of prepared statements. */
public final class Statements {
    private final Connection connection;
    private final Map<String, PreparedStatement> cache = new HashMap<>();

    public Statements(Connection connection) {
        this.connection = connection;
    }

    /** The cached statement for a constant piece of SQL. Close its result sets, but not the statement. */
    public PreparedStatement prepare(String sql) throws SQLException {
        PreparedStatement statement = cache.get(sql);
        if (statement == null || statement.isClosed()) {
            statement = connection.prepareStatement(sql);
            cache.put(sql, statement);
        }
        return statement;
    }

    public int update(String sql, Object... parameters) throws SQLException {
        return bind(sql, parameters).executeUpdate();
    }

    public ResultSet query(String sql, Object... parameters) throws SQLException {
        return bind(sql, parameters).executeQuery();
    }

    /** The first column of the first row; 0 if there is none. */
    public long number(String sql, Object... parameters) throws SQLException {
        try (ResultSet rows = query(sql, parameters)) {
            return rows.next() ? rows.getLong(1) : 0;
        }
    }

    /** Runs SQL to its end, whatever rows it gives. */
    public void script(String sql) throws SQLException {
        try (var statement = connection.createStatement()) {
            statement.executeUpdate(sql);
        }
    }

    /** After an error, when a statement may be finalized or hold half a batch. */
    public void forget() throws SQLException {
        var statements = cache.values().toArray(PreparedStatement[]::new);
        cache.clear();
        for (PreparedStatement statement : statements) {
            statement.close();
        }
    }

    public void close() throws SQLException {
        connection.close();
    }

    private PreparedStatement bind(String sql, Object[] parameters) throws SQLException {
        PreparedStatement statement = prepare(sql);
        for (int i = 0; i < parameters.length; i++) {
            statement.setObject(i + 1, parameters[i]);
        }
        return statement;
    }
}
