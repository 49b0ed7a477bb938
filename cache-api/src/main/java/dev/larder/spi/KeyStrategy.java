package dev.larder.spi;

import java.util.ServiceLoader;
import java.util.function.UnaryOperator;

/**
 * Names an entry in a store; found by {@link ServiceLoader} or passed as an object. Must be thread-safe, and must give
 * equal keys the same text and different keys different text, on every JVM. Long results are hashed afterwards.
 */
@FunctionalInterface
public interface KeyStrategy {

    /** A key with its canonical encoding, which is computed when asked for. */
    interface Key {

        /** Returns the key as the caller gave it. */
        Object value();

        /** Returns the canonical text. */
        default String text() {
            return text(UnaryOperator.identity());
        }

        /** Returns the canonical text with that of each part replaced. A key without parts is one part. */
        String text(UnaryOperator<String> eachPart);
    }

    /** What of a key can still be recognised in its name. */
    enum Keeps {
        /** Nothing. */
        NOTHING,
        /** The result is {@link Key#text(UnaryOperator)}, so keys can be invalidated by their leading parts. */
        PARTS,
        /** The result is {@link Key#text()}, so string keys can also be invalidated by prefix and pattern. */
        TEXT
    }

    /** Returns the name of the entry within its cache. */
    String encode(Key key);

    /** Returns the name by which a cache can ask for this strategy. */
    default String name() {
        return "custom";
    }

    /** Tells which invalidations the names can support. */
    default Keeps keeps() {
        return Keeps.NOTHING;
    }
}
