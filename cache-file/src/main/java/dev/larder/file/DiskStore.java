package dev.larder.file;

import dev.larder.file.internal.SqliteDatabase;
import dev.larder.file.internal.SqliteDriver;
import dev.larder.spi.CacheStore;
import dev.larder.spi.StoreContext;
import dev.larder.spi.StoreFactory;
import dev.larder.sql.MaxBytes;
import dev.larder.sql.SqlStore;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A store in a directory on a local disk, which several processes can share: the same as a {@code file:} URI.
 * Immutable.
 *
 * <p>A quarter of the bound, at most 64 MiB, is kept for the log and for free pages. A write in progress can exceed the
 * bound by twice its own size. Closing waits up to a second for the removal of expired rows. On Windows, new files
 * inherit their directory's permissions, and a damaged file can be renamed only once no other process has it open.
 */
public final class DiskStore implements StoreFactory {
    private final Path directory;
    private final long maxBytes;

    private DiskStore(Path directory, long maxBytes) {
        this.directory = directory;
        this.maxBytes = maxBytes;
    }

    /**
     * Returns a store in this directory, which is created when the store is opened.
     *
     * @throws IllegalArgumentException if the path is not of the default file system
     */
    public static DiskStore of(Path directory) {
        if (!directory.getFileSystem().equals(FileSystems.getDefault())) {
            throw new IllegalArgumentException(
                    "The disk store needs a directory of the default file system, not " + directory.toUri());
        }
        return new DiskStore(directory.toAbsolutePath(), MaxBytes.DEFAULT);
    }

    /**
     * Returns this store with another bound on the size of its files. The default is 1 GiB.
     *
     * @throws IllegalArgumentException if the bound is below 1 MiB
     */
    public DiskStore maxBytes(long bytes) {
        return new DiskStore(directory, MaxBytes.check(bytes));
    }

    @Override
    public CacheStore open(StoreContext context) {
        SqliteDriver.check();
        return SqlStore.open(SqliteDatabase.open(directory, maxBytes, context.clock()), context);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof DiskStore store && directory.equals(store.directory) && maxBytes == store.maxBytes;
    }

    @Override
    public int hashCode() {
        return Objects.hash(directory, maxBytes);
    }

    @Override
    public String toString() {
        return "file:" + directory + "?maxBytes=" + maxBytes;
    }
}
