import org.jspecify.annotations.NullMarked;

/** The disk store, which opens {@code file:} URIs. */
@NullMarked
module dev.larder.file {
    requires transitive dev.larder.api;
    requires dev.larder.sql;
    requires org.xerial.sqlitejdbc;

    exports dev.larder.file;

    provides dev.larder.spi.StoreProvider with
            dev.larder.file.internal.FileStoreProvider;
}
