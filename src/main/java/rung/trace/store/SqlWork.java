package rung.trace.store;

import java.sql.SQLException;

/** SQL that runs on the one writer, inside its transaction. It must be quick. */
@FunctionalInterface
public interface SqlWork {
    void run(Statements s) throws SQLException;
}
