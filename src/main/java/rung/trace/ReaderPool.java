package rung.trace;

import com.zaxxer.hikari.HikariDataSource;
import java.sql.Connection;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.DataAccessException;
import org.springframework.dao.DataAccessResourceFailureException;
import org.springframework.jdbc.support.SQLExceptionTranslator;
import rung.base.Problem;
import rung.trace.store.DataFile;
import rung.trace.store.FileDamage;

/** The connections of everyone who reads. A read that fails has as its cause a {@link Problem} that says what to do. */
final class ReaderPool extends HikariDataSource implements SQLExceptionTranslator {
    private final DataFile file;
    private final FileDamage damage;

    ReaderPool(DataFile file) {
        this.file = file;
        damage = file.damage();
        setPoolName("readers");
        setDataSource(file.dataSource());
        setMinimumIdle(1);
        setMaximumPoolSize(8);
        setConnectionTimeout(10_000);
    }

    @Override
    public Connection getConnection() throws SQLException {
        if (!file.opened()) {
            throw new SQLException(Problem.limit(FileDamage.ADVICE));
        }
        try {
            return super.getConnection();
        } catch (SQLException e) {
            Problem problem = damage.explain(e);
            throw problem == null ? e : new SQLException(problem);
        }
    }

    @Override
    public @Nullable DataAccessException translate(String task, @Nullable String sql, SQLException failure) {
        Problem problem = damage.explain(failure);
        return problem == null ? null : new DataAccessResourceFailureException(problem.detail(), problem);
    }
}
