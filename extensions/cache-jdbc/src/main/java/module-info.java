import org.jspecify.annotations.NullMarked;

/** The PostgreSQL store, and invalidations that commit with a transaction of PostgreSQL, MariaDB, MySQL or H2. */
@NullMarked
module dev.larder.jdbc {
    requires transitive dev.larder.api;
    requires transitive java.sql;
    requires dev.larder.sql;
    // Resolved as a provider of java.sql.Driver. Users of another database can leave it out.
    requires static org.postgresql.jdbc;
    requires static org.checkerframework.checker.qual;

    exports dev.larder.jdbc;

    provides dev.larder.spi.StoreProvider with
            dev.larder.jdbc.internal.JdbcStoreProvider;
}
