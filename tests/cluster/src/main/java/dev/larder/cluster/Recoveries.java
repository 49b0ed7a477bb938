package dev.larder.cluster;

import java.util.concurrent.atomic.AtomicLong;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;

/**
 * Counts the ends of outages, from the log, which it silences. On a busy machine a store can time out with no fault at
 * all, and for too short a time for polling to notice.
 */
final class Recoveries extends Handler implements AutoCloseable {
    private final Logger logger = Logger.getLogger("dev.larder");
    private final AtomicLong count = new AtomicLong();

    Recoveries() {
        logger.setUseParentHandlers(false);
        logger.addHandler(this);
    }

    long count() {
        return count.get();
    }

    @Override
    public void publish(LogRecord record) {
        if (String.valueOf(record.getMessage()).endsWith("is available again")) {
            count.incrementAndGet();
        }
    }

    @Override
    public void flush() {}

    @Override
    public void close() {
        logger.removeHandler(this);
        logger.setUseParentHandlers(true);
    }
}
