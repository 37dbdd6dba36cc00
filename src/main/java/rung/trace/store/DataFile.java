package rung.trace.store;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import javax.sql.DataSource;
import org.flywaydb.core.api.FlywayException;
import org.jspecify.annotations.Nullable;
import org.springframework.core.NestedExceptionUtils;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;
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
    private final FileDamage damage = new FileDamage();
    private final Disk disk;
    private final Witness witness;
    private @Nullable FileChannel lock;
    private @Nullable Object identity;
    private @Nullable Path setAside;
    private boolean opened = true;

    /** Opens the file. If another copy has it, nothing is written and {@link #owned} is false. */
    public DataFile(Path given) {
        try {
            directory = createDirectory(given.toAbsolutePath());
        } catch (IOException e) {
            throw unusable(given, e);
        }
        file = directory.resolve(NAME);
        disk = new Disk(directory);
        Salvage salvage = new Salvage(directory);
        witness = new Witness(directory, !Files.exists(file) && !salvage.due());
        try {
            lock = tryLock();
            if (owned()) {
                if (disk.full()) {
                    disk.release();
                }
                if (salvage.due()) {
                    replace(salvage);
                } else if (!Files.exists(file)) {
                    Files.deleteIfExists(directory.resolve(Witness.NAME));
                }
                prepare();
            }
        } catch (IOException | SQLException | FlywayException e) {
            failedToOpen(e);
        } catch (BadSetting e) {
            close();
            throw e;
        }
    }

    /** Returns only if the cause is damage: Rung then starts without the file, so that health can say what to do. */
    public void failedToOpen(Exception e) {
        disk.measure();
        int code = NestedExceptionUtils.getMostSpecificCause(e) instanceof SQLException sql ? sql.getErrorCode() : 0;
        if (owned() && FileDamage.shownBy(e) && (code == SQLiteErrorCode.SQLITE_CORRUPT.code || mayBeOurs())) {
            giveUp(String.valueOf(NestedExceptionUtils.getMostSpecificCause(e).getMessage()));
            return;
        }
        close();
        throw code == SQLiteErrorCode.SQLITE_FULL.code || disk.full()
                ? new BadSetting("The disk that holds " + directory + " is full: free a few megabytes on it.")
                : unusable(file, e);
    }

    private void giveUp(String sign) {
        damage.found(sign);
        opened = false;
    }

    /** False if the file is too damaged to be read at all. */
    public boolean opened() {
        return opened;
    }

    /** For the writer. Where the file could not be opened, it leads to an empty stand-in. */
    public Connection connect() throws SQLException {
        return opened ? dataSource().getConnection() : new SQLiteConfig().createConnection("jdbc:sqlite::memory:");
    }

    public Path directory() {
        return directory;
    }

    public FileDamage damage() {
        return damage;
    }

    public Disk disk() {
        return disk;
    }

    public Witness witness() {
        return witness;
    }

    /** The folder to which this start moved a damaged file, if it did. */
    public @Nullable Path setAside() {
        return setAside;
    }

    /** Whether the file is still there. If not, that is damage: SQLite would write on to a file that has no name. */
    public boolean inPlace() {
        try {
            if (Objects.equals(
                    identity,
                    Files.readAttributes(file, BasicFileAttributes.class).fileKey())) {
                return true;
            }
        } catch (IOException e) {
            if (!(e instanceof NoSuchFileException)) {
                return true;
            }
        }
        damage.found(FileDamage.GONE, file + " is not the file that was opened");
        return false;
    }

    /** Rung has run here, or the file's beginning is wiped. */
    private boolean mayBeOurs() {
        try (InputStream in = Files.newInputStream(file)) {
            return Files.exists(directory.resolve(Witness.NAME)) || Arrays.equals(in.readNBytes(16), new byte[16]);
        } catch (IOException e) {
            return false;
        }
    }

    public boolean owned() {
        return lock != null;
    }

    public String inUse() {
        return "Another copy of Rung is using " + directory + ": stop it, or give this one its own rung.data-dir.";
    }

    public DataSource dataSource() {
        return FileFormat.dataSource(file);
    }

    private static Path createDirectory(Path directory) throws IOException {
        if (!Files.isDirectory(directory)) {
            FileFormat.restrict(Files.createDirectories(directory), "rwx------");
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
        int found = Files.exists(file) ? FileFormat.storedVersion(file) : 0;
        int ours = FileFormat.newestMigration();
        if (found > ours) {
            throw new BadSetting(file + " is from a newer release of Rung (format " + found + "; this one reads up to "
                    + ours + "): run that release, or set rung.data-dir to another directory.");
        }
        if (found == 0 && witness.before().seq() + witness.before().changes() > 0) {
            giveUp("it is empty");
            return;
        }
        FileFormat.upgrade(file, found, found < ours);
        identity = Files.readAttributes(file, BasicFileAttributes.class).fileKey();
    }

    /** The new file gets its name only once it is whole, so a start that fails here can be tried again. */
    private void replace(Salvage salvage) throws IOException, SQLException {
        Path fresh = directory.resolve(NAME + ".new");
        try {
            remove(fresh);
            FileFormat.upgrade(fresh, 0, true);
            try (Connection connection = FileFormat.dataSource(fresh).getConnection()) {
                salvage.copyTo(connection, witness.before());
            }
            Files.move(fresh, file);
        } catch (SQLException | FlywayException e) {
            throw new BadSetting("What is left of " + Salvage.NAME + " cannot be copied ("
                    + NestedExceptionUtils.getMostSpecificCause(e).getMessage() + "): see that " + directory
                    + " has as much free space as that file takes, or move the file elsewhere to start empty.");
        } finally {
            remove(fresh);
        }
        setAside = salvage.setAside();
    }

    private static void remove(Path database) throws IOException {
        for (String suffix : List.of("", "-wal", "-shm")) {
            Files.deleteIfExists(Path.of(database + suffix));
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
