import org.jspecify.annotations.NullMarked;

/** The SQL logic that the disk store and the PostgreSQL store share. It has no API of its own. */
@NullMarked
@SuppressWarnings("module") // the modules that it exports to are built after it
module dev.larder.sql {
    requires transitive dev.larder.api;
    requires transitive java.sql;

    exports dev.larder.sql to
            dev.larder.file,
            dev.larder.jdbc;
}
