package dev.larder.core.events;

/** What a cache counts. */
public enum Counter {
    MEMORY_HITS,
    STORE_HITS,
    MISSES,
    LOADS,
    LOAD_FAILURES,
    LOAD_NANOS,
    STALE_SERVES,
    FENCED_LOADS,
    PUTS,
    EVICTIONS,
    EXPIRATIONS,
    UNREADABLE_ENTRIES,
    REJECTED_VALUES,
    AUDITS,
    AUDIT_MISMATCHES
}
