import org.jspecify.annotations.NullMarked;

/** The PostgreSQL store, which opens {@code jdbc:postgresql:} URIs and data sources. */
@NullMarked
module dev.larder.jdbc {
    requires transitive dev.larder.api;
    requires transitive java.sql;
    requires dev.larder.sql;
    requires org.postgresql.jdbc;
    requires static org.checkerframework.checker.qual;

    exports dev.larder.jdbc;

    provides dev.larder.spi.StoreProvider with
            dev.larder.jdbc.internal.JdbcStoreProvider;
}
