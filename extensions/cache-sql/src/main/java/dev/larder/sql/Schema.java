package dev.larder.sql;

import dev.larder.CacheException;
import java.util.List;

/** The tables of a store. */
public final class Schema {

    /** The version of the tables, and of the way in which they are used. */
    public static final int VERSION = 1;

    /** The names of the tables. */
    public static final List<String> TABLES =
            List.of("larder_entries", "larder_leases", "larder_tags", "larder_fences", "larder_messages");

    private static final String DEFINITION = """
            CREATE {table} larder_entries (
                id {bytes} NOT NULL PRIMARY KEY, expires_at BIGINT NOT NULL, tail {bytes} NOT NULL,
                value {bytes} NOT NULL);
            CREATE INDEX larder_entries_by_expiry ON larder_entries (expires_at);
            CREATE {table} larder_leases (
                id {bytes} NOT NULL PRIMARY KEY, expires_at BIGINT NOT NULL, tail {bytes} NOT NULL,
                token TEXT NOT NULL, last_fence BIGINT NOT NULL) {narrow};
            CREATE {table} larder_tags (
                tag {bytes} NOT NULL, id {bytes} NOT NULL REFERENCES larder_entries ON DELETE CASCADE,
                PRIMARY KEY (tag, id)) {narrow};
            CREATE INDEX larder_tags_by_id ON larder_tags (id);
            CREATE {table} larder_fences (
                seq BIGINT NOT NULL PRIMARY KEY, tag {bytes} NOT NULL, prefix {bytes} NOT NULL) {narrow};
            CREATE INDEX larder_fences_by_tag ON larder_fences (tag, seq);
            CREATE {table} larder_messages (
                ends_at BIGINT NOT NULL PRIMARY KEY, starts_at BIGINT NOT NULL, namespace TEXT NOT NULL,
                body {bytes} NOT NULL)
            """;

    private Schema() {}

    /**
     * Returns the statements that create the tables, separated by semicolons.
     *
     * @param table the kind of table
     * @param bytes the binary type
     * @param narrow the options for a table of small rows
     */
    public static String definition(String table, String bytes, String narrow) {
        return DEFINITION.replace("{table}", table).replace("{bytes}", bytes).replace("{narrow}", narrow);
    }

    /** Throws unless the format that the named store has is the one that this release reads. */
    public static void checkVersion(String store, long version) {
        if (version != VERSION) {
            throw new CacheException(store + " has format " + version + ", and this release of Larder reads format "
                    + VERSION + ". It was left as it is: upgrade Larder, or give this application a store of its own");
        }
    }
}
