package dev.larder.core.derived;

/** What holds a derivation and must go when that is outdated, such as an entry in memory. No lock is held at its calls. */
public interface Dependent {
    /** Makes it invisible to later reads. */
    default void drop() {}

    /** Tells listeners, once every dependent of the change has been dropped. */
    void report();
}
