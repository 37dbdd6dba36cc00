package rung.trace.store;

import org.flywaydb.core.Flyway;
import org.springframework.boot.autoconfigure.preinitialize.BackgroundPreinitializer;
import org.sqlite.SQLiteJDBCLoader;

/** Unpacks SQLite's native library and finds Flyway's plug-ins on another core, while Spring reads its configuration. */
final class StoreWarmUp implements BackgroundPreinitializer {
    @Override
    public void preinitialize() throws Exception {
        SQLiteJDBCLoader.initialize();
        Flyway.configure().load();
    }
}
