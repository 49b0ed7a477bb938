package dev.larder.core.policy;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.larder.spi.EvictionProvider;
import dev.larder.spi.MemoryTable;
import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Caffeine's W-TinyLFU, bounded by size alone: deadlines are the engine's, which is cheaper than Caffeine's expiry. */
public final class TinyLfu implements EvictionProvider {

    @Override
    public String name() {
        return "tinylfu";
    }

    @Override
    public <E> MemoryTable<E> create(MemoryTable.Spec<E> spec) {
        return new Table<>(spec);
    }

    private static final class Table<E> implements MemoryTable<E> {
        private final Spec<E> spec;
        private final Cache<Object, E> cache;
        private final Map<Object, E> map;

        // Not volatile: a thread only asks whether this is itself, and it sees its own writes.
        private @Nullable Thread writer;

        Table(Spec<E> spec) {
            this.spec = spec;
            Caffeine<Object, E> builder = Caffeine.newBuilder()
                    .executor(this::runUpkeep)
                    .evictionListener((key, entry, cause) -> spec.onEvict(Objects.requireNonNull(entry)));
            if (spec.isWeighted()) {
                builder.maximumWeight(spec.maxWeight()).weigher((Object key, E entry) -> spec.weightOf(entry));
            } else if (spec.maxWeight() < Long.MAX_VALUE) {
                builder.maximumSize(spec.maxWeight());
            }
            this.cache = builder.build();
            this.map = cache.asMap();
        }

        /** A write does its own upkeep, so that the bound is exact; a read hands it over, so that a hit stays cheap. */
        private void runUpkeep(Runnable task) {
            if (Thread.currentThread().equals(writer)) {
                task.run();
            } else {
                spec.executor().execute(task);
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
            if (!spec.isWeighted() && peek(key) != null) {
                return map.put(key, entry);
            }
            writer = Thread.currentThread();
            try {
                E replaced = map.put(key, entry);
                if (spec.isWeighted() || cache.estimatedSize() > spec.maxWeight()) {
                    cache.cleanUp();
                }
                return replaced;
            } finally {
                writer = null;
            }
        }

        @Override
        public @Nullable E remove(Object key) {
            writer = Thread.currentThread();
            try {
                return map.remove(key);
            } finally {
                writer = null;
            }
        }

        @Override
        public Collection<E> entries() {
            return map.values();
        }
    }
}
