package dev.larder.core.store;

import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;

/** Makes lease tokens that no other link has or will. */
final class Tokens {
    private final String id = UUID.randomUUID().toString().replace("-", "").substring(8);
    private final AtomicLong next = new AtomicLong();

    String id() {
        return id;
    }

    String next() {
        return id + "-" + next.incrementAndGet();
    }
}
