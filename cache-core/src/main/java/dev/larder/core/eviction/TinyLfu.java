package dev.larder.core.eviction;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.larder.CacheException;
import dev.larder.spi.EvictionProvider;
import dev.larder.spi.MemoryTable;
import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Caffeine's W-TinyLFU, bounded by size alone: deadlines are the engine's, which is cheaper than Caffeine's expiry. */
public final class TinyLfu implements EvictionProvider {
    @Override
    public String name() {
        return "tinylfu";
    }

    @Override
    public <E> MemoryTable<E> create(MemoryTable.Spec<E> spec) {
        try {
            return new Table<>(spec);
        } catch (LinkageError e) {
            throw new CacheException(
                    "The eviction policy \"tinylfu\" needs com.github.ben-manes.caffeine:caffeine 3.1.8 or later. Raise"
                            + " its version, or use eviction(\"adaptive\").",
                    e);
        }
    }

    private record Eviction<E>(Object key, E entry) {}

    private static final class Table<E> implements ConcurrentTable<E> {
        private final Spec<E> spec;
        private final Cache<Object, E> cache;
        private final Map<Object, E> map;
        private final AtomicInteger cleanUpsWanted = new AtomicInteger();
        private final Queue<Eviction<E>> evicted = new ConcurrentLinkedQueue<>();

        // Only a hint, and so not volatile: a writer that another has overwritten hands its upkeep over.
        private @Nullable Thread writer;

        Table(Spec<E> spec) {
            this.spec = spec;
            Caffeine<Object, E> builder = Caffeine.newBuilder()
                    .executor(this::runUpkeep)
                    .evictionListener((key, entry, cause) ->
                            evicted.add(new Eviction<>(Objects.requireNonNull(key), Objects.requireNonNull(entry))));
            if (spec.isWeighted()) {
                builder.maximumWeight(spec.maxWeight()).weigher((Object key, E entry) -> spec.weightOf(entry));
            } else if (spec.maxWeight() < Long.MAX_VALUE) {
                builder.maximumSize(spec.maxWeight());
            }
            this.cache = builder.build();
            this.map = cache.asMap();
            peek(this); // fails now on a Caffeine that is too old
        }

        /** A write does its own upkeep, so that the bound is exact; a read hands it over, so that a hit stays cheap. */
        private void runUpkeep(Runnable task) {
            if (Thread.currentThread().equals(writer)) {
                task.run();
            } else {
                spec.executor().execute(() -> {
                    task.run();
                    reportEvictions();
                });
            }
        }

        /**
         * Caffeine tells of an eviction before it makes it, and an entry that has been reported is no longer found by its
         * tags or its sources. One that is still there is left to the thread that is evicting it.
         */
        @SuppressWarnings("ReferenceEquality")
        private void reportEvictions() {
            for (Eviction<E> next = evicted.peek();
                    next != null && peek(next.key()) != next.entry();
                    next = evicted.peek()) {
                if (evicted.remove(next)) {
                    spec.onEvict(next.entry());
                }
            }
        }

        @Override
        public @Nullable E get(Object key) {
            return map.get(key);
        }

        @Override
        public @Nullable E peek(Object key) {
            return cache.policy().getIfPresentQuietly(key);
        }

        @Override
        public @Nullable E put(Object key, E entry) {
            // A replacement cannot break a bound on the count, so it need not wait for upkeep. Caffeine's replace()
            // costs more than these two calls.
            boolean replaces = !spec.isWeighted() && peek(key) != null;
            if (!replaces) {
                writer = Thread.currentThread();
            }
            try {
                E replaced = map.put(key, entry);
                if (spec.isWeighted() || (replaced == null && cache.estimatedSize() > spec.maxWeight())) {
                    cleanUp();
                }
                return replaced;
            } finally {
                if (!replaces) {
                    writer = null;
                }
                reportEvictions();
            }
        }

        /** One writer evicts for all, and the others do not wait for it. */
        private void cleanUp() {
            if (cleanUpsWanted.getAndIncrement() == 0) {
                for (int wanted = 1; wanted > 0; wanted = cleanUpsWanted.addAndGet(-wanted)) {
                    cache.cleanUp();
                }
            }
        }

        @Override
        public @Nullable E remove(Object key) {
            writer = Thread.currentThread();
            try {
                return map.remove(key);
            } finally {
                writer = null;
                reportEvictions();
            }
        }

        @Override
        public Collection<E> entries() {
            return map.values();
        }
    }
}
