package dev.larder.file.internal;

import dev.larder.CacheException;
import dev.larder.spi.Leases;
import dev.larder.sql.Database;
import dev.larder.sql.Deadline;
import dev.larder.sql.Ids;
import dev.larder.sql.Row;
import dev.larder.sql.Script;
import dev.larder.sql.Sql;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** SQLite in a directory, going on with a new file whenever the present one is damaged or gone. Thread-safe. */
public final class SqliteDatabase implements Database {
    private static final System.Logger LOG = System.getLogger("dev.larder");
    private static final Duration LONGEST_LOCK_WAIT = Duration.ofSeconds(3);

    private final String name;
    private final Directory directory;
    private final Bound bound;
    private final InstantSource clock;
    private volatile @Nullable OpenFile current;
    private volatile boolean unwritable;
    private boolean closed;

    private SqliteDatabase(Path path, long maxBytes, InstantSource clock) {
        this.name = "file:" + path;
        this.directory = new Directory(path);
        this.bound = new Bound(maxBytes, directory.log().toFile());
        this.clock = clock;
    }

    /**
     * Opens the database in the directory, or leaves that for later if the disk is full or busy.
     *
     * @throws CacheException if the directory or the file in it can never be used
     */
    public static Database open(Path directory, long maxBytes, InstantSource clock) {
        SqliteDatabase database = new SqliteDatabase(directory, maxBytes, clock);
        try {
            database.file(Deadline.after(LONGEST_LOCK_WAIT));
        } catch (SQLException e) {
            LOG.log(System.Logger.Level.WARNING, "Cannot open " + database.name + " yet", e);
        }
        return database;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public Limits limits() {
        return bound.limits();
    }

    @Override
    public Optional<Leases.Value> tryRead(String key) {
        OpenFile file = current;
        if (file == null) {
            return Optional.empty();
        }
        Leases.Value value = file.reader().tryRead(Ids.of(key), clock.millis());
        return value != null && file.isCurrent() ? Optional.of(value) : Optional.empty();
    }

    @Override
    public List<Row> read(Sql query, Deadline deadline) throws SQLException {
        // Where nobody can write an invalidation, reads must not make the store look well.
        if (unwritable) {
            write(deadline, Format::touch);
        }
        return run(OpenFile::reader, deadline, reader -> reader.run(query, clock.millis()));
    }

    @Override
    public List<Row> write(Script script, Deadline deadline) throws SQLException {
        return write(deadline, writer -> {
            deadline.check();
            long now = clock.millis();
            List<Row> rows = List.of();
            for (Sql statement : script.statements()) {
                rows = writer.run(statement, now);
            }
            return rows;
        });
    }

    @Override
    public boolean tidy(Deadline deadline) throws SQLException {
        return run(OpenFile::writer, deadline, bound::tidy);
    }

    @Override
    public synchronized void close() {
        closed = true;
        OpenFile file = current;
        if (file != null) {
            retire(file, null);
        }
    }

    private List<Row> write(Deadline deadline, Session.Use<List<Row>> work) throws SQLException {
        try {
            List<Row> rows = run(OpenFile::writer, deadline, writer -> bound.write(writer, work));
            unwritable = false;
            return rows;
        } catch (SQLException e) {
            if (Format.isOutOfSpace(e)) {
                unwritable = true;
            }
            throw e;
        }
    }

    /** Runs the work, and once more on a new file if it turns out to have run on one that no longer counts. */
    private <T> T run(Function<OpenFile, Session> session, Deadline deadline, Session.Use<T> work) throws SQLException {
        for (int attempt = 1; attempt <= 2; attempt++) {
            OpenFile file = file(deadline);
            try {
                T result = session.apply(file).use(deadline, work);
                if (file.isCurrent()) {
                    return result;
                }
                retire(file, null);
            } catch (SQLException e) {
                if (!Format.isDamage(e) && file.equals(current) && file.isInPlace()) {
                    throw e;
                }
                retire(file, Format.isDamage(e) ? e : null);
            }
        }
        throw new SQLException(directory.database() + " was damaged or replaced twice in a row");
    }

    private OpenFile file(Deadline deadline) throws SQLException {
        OpenFile file = current;
        return file != null ? file : reopen(deadline);
    }

    private synchronized OpenFile reopen(Deadline deadline) throws SQLException {
        if (closed) {
            throw new SQLException(name + " is closed");
        }
        OpenFile file = current;
        if (file == null) {
            try {
                directory.prepare();
                // Taking the lock claims the directory, so a file that is there already is looked at first.
                if (Files.exists(directory.database()) && !directory.isClaimed()) {
                    Format.inspect(directory.database(), false);
                }
                file = directory.locked(deadline, () -> openOrReplace(deadline));
            } catch (IOException e) {
                throw new SQLException("Cannot open " + name + ": " + e, e);
            }
            current = file;
        }
        return file;
    }

    private OpenFile openOrReplace(Deadline deadline) throws IOException, SQLException {
        if (directory.identity() != null) {
            try {
                Format.inspect(directory.database(), true);
                Format.verify(directory.database(), deadline);
                return new OpenFile(directory, bound, deadline);
            } catch (SQLException e) {
                if (!Format.isDamage(e)) {
                    throw e;
                }
                directory.setAside(e);
            }
        }
        Path draft = directory.newDraft();
        Format.create(draft);
        directory.adopt(draft);
        return new OpenFile(directory, bound, deadline);
    }

    /** Closes the file, unless another thread has, and sets it aside if it is damaged and still in place. */
    private synchronized void retire(OpenFile file, @Nullable SQLException damage) {
        if (!file.equals(current)) {
            return;
        }
        current = null;
        try {
            if (file.isInPlace()) {
                directory.locked(Deadline.after(LONGEST_LOCK_WAIT), () -> {
                    file.close();
                    if (damage != null && file.isInPlace()) {
                        directory.setAside(damage);
                    }
                    return file;
                });
            }
        } catch (IOException | SQLException e) {
            LOG.log(damage == null ? System.Logger.Level.DEBUG : System.Logger.Level.WARNING, "Cannot lock " + name, e);
        } finally {
            file.close();
        }
    }
}
