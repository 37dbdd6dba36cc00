package rung.trace.store;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;
import org.jspecify.annotations.Nullable;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteDataSource;
import org.sqlite.SQLiteOpenMode;
import rung.base.BadSetting;

/** The SQLite file: locked against a second copy of Rung, private to its owner, and in this release's format. */
public final class DataFile implements AutoCloseable {
    static final String NAME = "rung.db";
    static final int BUSY_MILLIS = 2000;

    /** A search reads this many seqs at a time, because a long read would keep the log from being reused. */
    public static final int STRETCH = 50_000;

    /** Closing any descriptor of a file drops the process's lock on it, so one JVM opens each lock file once. */
    private static final Set<Path> LOCKED = ConcurrentHashMap.newKeySet();

    private final Path directory;
    private final Path file;
    private @Nullable FileChannel lock;

    /** Opens the file. If another copy has it, nothing is written and {@link #owned} is false. */
    public DataFile(Path given) {
        try {
            directory = createDirectory(given.toAbsolutePath());
        } catch (IOException e) {
            throw unusable(given, e);
        }
        file = directory.resolve(NAME);
        try {
            lock = tryLock();
            if (owned()) {
                prepare();
            }
        } catch (IOException | SQLException | FlywayException | BadSetting e) {
            close();
            throw e instanceof BadSetting refusal ? refusal : unusable(file, e);
        }
    }

    public Path directory() {
        return directory;
    }

    public boolean owned() {
        return lock != null;
    }

    public String inUse() {
        return "Another copy of Rung is using " + directory + ": stop it, or give this one its own rung.data-dir.";
    }

    public DataSource dataSource() {
        SQLiteConfig config = new SQLiteConfig();
        // A commit outlives the process at once, and the machine after the next checkpoint.
        config.setSynchronous(SQLiteConfig.SynchronousMode.NORMAL);
        config.setTempStore(SQLiteConfig.TempStore.MEMORY);
        config.setBusyTimeout(BUSY_MILLIS);
        config.setGetGeneratedKeys(false);
        config.setOpenMode(SQLiteOpenMode.NOMUTEX);
        SQLiteDataSource source = new SQLiteDataSource(config);
        source.setUrl(url());
        return source;
    }

    private String url() {
        return "jdbc:sqlite:" + file.toUri();
    }

    private static Path createDirectory(Path directory) throws IOException {
        if (!Files.isDirectory(directory)) {
            restrict(Files.createDirectories(directory), "rwx------");
        }
        return directory.toRealPath();
    }

    private @Nullable FileChannel tryLock() throws IOException {
        if (!LOCKED.add(directory)) {
            return null;
        }
        FileChannel locked = null;
        try {
            Path path = directory.resolve("rung.lock");
            FileChannel channel = FileChannel.open(path, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            if (channel.tryLock() == null) {
                channel.close();
            } else {
                locked = channel;
            }
            return locked;
        } finally {
            if (locked == null) {
                LOCKED.remove(directory);
            }
        }
    }

    private void prepare() throws IOException, SQLException {
        int found = Files.exists(file) ? storedVersion() : 0;
        int ours = newestMigration();
        if (found > ours) {
            throw new BadSetting(file + " is from a newer release of Rung (format " + found + "; this one reads up to "
                    + ours + "): run that release, or set rung.data-dir to another directory.");
        }
        if (!Files.exists(file)) {
            Files.createFile(file);
        }
        // SQLite gives the log and its index the file's permissions when it makes them.
        for (String suffix : new String[] {"", "-wal", "-shm"}) {
            restrict(directory.resolve(NAME + suffix), "rw-------");
        }
        try (Connection connection = dataSource().getConnection()) {
            // The first two count only in an empty file.
            String layout = "PRAGMA page_size = 8192; PRAGMA auto_vacuum = INCREMENTAL; ";
            new Statements(connection).script((found == 0 ? layout : "") + "PRAGMA journal_mode = WAL");
        }
        if (found < ours) {
            Flyway.configure().dataSource(dataSource()).load().migrate();
        }
    }

    /** Reads without changing a byte: an ordinary connection would fold the log into the file as it closed. */
    private int storedVersion() throws SQLException {
        SQLiteConfig config = new SQLiteConfig();
        config.setReadOnly(true);
        boolean logged = Files.exists(directory.resolve(NAME + "-wal"));
        try (Connection connection = config.createConnection(url() + (logged ? "" : "?immutable=1"))) {
            Statements s = new Statements(connection);
            if (s.number("SELECT count(*) FROM sqlite_schema WHERE name = 'flyway_schema_history'") == 0) {
                if (s.number("SELECT count(*) FROM sqlite_schema") > 0) {
                    throw new SQLException("it is another program's database");
                }
                return 0;
            }
            try (ResultSet row =
                    s.query("SELECT max(CAST(version AS INTEGER)) FROM flyway_schema_history WHERE success")) {
                return row.next() ? row.getInt(1) : 0;
            }
        }
    }

    private static int newestMigration() throws IOException {
        return Arrays.stream(new PathMatchingResourcePatternResolver().getResources("classpath*:db/migration/V*.sql"))
                .map(resource -> Objects.requireNonNull(resource.getFilename()))
                .mapToInt(name -> Integer.parseInt(name, 1, name.indexOf("__"), 10))
                .max()
                .orElseThrow();
    }

    private static void restrict(Path path, String permissions) throws IOException {
        if (Files.exists(path)
                && path.getFileSystem().supportedFileAttributeViews().contains("posix")) {
            Files.setPosixFilePermissions(path, PosixFilePermissions.fromString(permissions));
        }
    }

    private static BadSetting unusable(Path path, Exception e) {
        String why;
        if (e instanceof FileAlreadyExistsException) {
            why = "it is not a directory";
        } else if (e instanceof AccessDeniedException) {
            why = "permission denied";
        } else {
            why = NestedExceptionUtils.getMostSpecificCause(e).getMessage();
        }
        return new BadSetting("Rung cannot use " + path + " (" + why + "): set rung.data-dir to another directory.");
    }

    @Override
    public void close() {
        if (lock != null) {
            try {
                lock.close();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            } finally {
                lock = null;
                LOCKED.remove(directory);
            }
        }
    }
}
