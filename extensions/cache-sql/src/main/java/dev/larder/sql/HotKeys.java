package dev.larder.sql;

import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;

/**
 * The keys that this node has rewritten too often beside an old transaction. PostgreSQL keeps every version of a row
 * for that transaction's sake, and each statement on the key passes them all. So such a key is not stored again until
 * the transaction has ended. Removing it adds no version, and goes on as usual. Thread-safe.
 *
 * <p>A key counts as hot once this node has written it 2,000 times while that transaction is open.
 */
final class HotKeys {
    private static final int MAX_VERSIONS = 2_000;
    private static final int MAX_COUNTED = 4_096;

    private final Database database;
    private final Map<String, Integer> versions = new HashMap<>();
    private long transaction;
    private volatile long writes;
    private volatile boolean counting;
    private volatile boolean written;

    HotKeys(Database database) {
        this.database = database;
    }

    boolean contains(String key) {
        return counting && versionsOf(key) >= MAX_VERSIONS;
    }

    void wrote(String key) {
        written = true;
        if (counting) {
            count(key);
        }
    }

    /** Starts to count when the same old transaction is seen twice, and forgets all when it has gone. */
    void refresh(Deadline deadline) throws SQLException {
        if (written || counting) {
            written = false;
            saw(database.oldTransaction(deadline));
        }
    }

    /** Returns the number of the old transaction beside which writes are counted, or 0 if there is none. */
    synchronized long oldTransaction() {
        return counting ? transaction : 0;
    }

    long writesBesideOldTransaction() {
        return writes;
    }

    private synchronized void saw(long oldest) {
        counting = oldest != 0 && oldest == transaction;
        transaction = oldest;
        if (!counting) {
            versions.clear();
            writes = 0;
        }
    }

    private synchronized int versionsOf(String key) {
        return versions.getOrDefault(key, 0);
    }

    private synchronized void count(String key) {
        writes++;
        // Misra and Gries: taking one from every count makes room, and the frequent keys stay.
        if (versions.size() == MAX_COUNTED && !versions.containsKey(key)) {
            versions.replaceAll((counted, count) -> count < MAX_VERSIONS ? count - 1 : count);
            versions.values().removeIf(count -> count == 0);
        } else if (versions.merge(key, 1, Integer::sum) == MAX_VERSIONS) {
            System.getLogger("dev.larder")
                    .log(
                            System.Logger.Level.WARNING,
                            database.name() + " must keep " + MAX_VERSIONS + " versions of one entry for a transaction"
                                    + " that is still open. That key is cached in memory alone until it ends");
        }
    }
}
