package dev.larder.sql;

import dev.larder.CacheException;
import dev.larder.spi.Leases;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;

/**
 * What a {@link SqlStore} needs of a database product. Must be thread-safe. Methods block, and connect and create the
 * {@link Schema} as needed. An {@link SQLException} is an outage; a {@link CacheException} means that the database
 * cannot work as configured.
 */
public interface Database extends AutoCloseable {

    /**
     * The sizes that suit a database.
     *
     * @param readers the number of threads that read
     * @param writers the number of threads that write
     * @param historyBytes about how much to keep of past messages, and as much again of past tag invalidations
     * @param maxValueBytes the size above which a value is dropped as it is written
     */
    record Limits(int readers, int writers, long historyBytes, long maxValueBytes) {}

    /** Describes the database, without credentials. */
    String name();

    /** Returns the sizes that suit this database. */
    Limits limits();

    /** Runs one query, which sees all that was committed before. */
    List<Row> read(Sql query, Deadline deadline) throws SQLException;

    /**
     * Runs the script in one transaction, and returns the rows of its last statement, if that has a result. Each
     * statement sees all that was committed under the script's locks.
     */
    List<Row> write(Script script, Deadline deadline) throws SQLException;

    /** Reads as {@link Leases#tryRead} does. */
    default Optional<Leases.Value> tryRead(String key) {
        return Optional.empty();
    }

    /** Takes one step of the product's own upkeep, and tells whether more is due. */
    default boolean tidy(Deadline deadline) throws SQLException {
        return false;
    }

    /** Ends the connections that this opened, and the calls that still use one. */
    @Override
    void close();
}
