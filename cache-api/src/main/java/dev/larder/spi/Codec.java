package dev.larder.spi;

import org.jspecify.annotations.Nullable;

/**
 * Turns values of one declared type into bytes and back. Must be thread-safe. It never sees null, and must not pick
 * classes by names in the bytes.
 *
 * @param <T> the type of values
 */
public interface Codec<T extends @Nullable Object> {

    /** Names the format, such as "json", in at most 255 characters. An entry written in another format is a miss. */
    String format();

    /** Returns the bytes of the value. If this throws, the value is returned to its caller but not stored. */
    byte[] encode(T value) throws Exception;

    /** Returns the value of the bytes. If this throws, the entry is a miss. */
    T decode(byte[] bytes) throws Exception;
}
