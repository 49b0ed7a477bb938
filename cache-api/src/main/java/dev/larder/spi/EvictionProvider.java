package dev.larder.spi;

import java.util.ServiceLoader;

/**
 * Makes the memory of caches that ask for it by name; found by {@link ServiceLoader}. Must be thread-safe. Most
 * providers return {@link MemoryTable#governedBy} with their {@link EvictionPolicy}.
 */
public interface EvictionProvider {

    /** Returns the name by which a cache can ask for this provider. */
    String name();

    /** Returns a new, empty table. */
    <E> MemoryTable<E> create(MemoryTable.Spec<E> spec);
}
