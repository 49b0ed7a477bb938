package dev.larder.spi;

import java.time.Duration;

/** What a manager tells a store that it opens. Thread-safe. */
public interface StoreContext {

    /** Returns the namespace: 1 to 64 ASCII letters, digits, dots, dashes and underscores. */
    String namespace();

    /** Returns how long the engine waits for one operation. */
    Duration timeout();

    /** Returns the manager's clock, for a store that has none of its own. */
    CacheClock clock();
}
