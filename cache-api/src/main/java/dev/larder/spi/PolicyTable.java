package dev.larder.spi;

import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** A table that tells a policy of every read and write, in their exact order. */
final class PolicyTable<E> implements MemoryTable<E> {
    private final Map<Object, E> entries = new ConcurrentHashMap<>();
    private final EvictionPolicy policy;
    private final Spec<E> spec;
    private long weight;

    PolicyTable(EvictionPolicy policy, Spec<E> spec) {
        this.policy = policy;
        this.spec = spec;
    }

    @Override
    public synchronized @Nullable E get(Object key) {
        E entry = entries.get(key);
        if (entry != null) {
            try {
                policy.onRead(key);
            } catch (Throwable e) {
                report(e);
            }
        }
        return entry;
    }

    @Override
    public @Nullable E peek(Object key) {
        return entries.get(key);
    }

    @Override
    public synchronized @Nullable E put(Object key, E entry) {
        E replaced = entries.put(key, entry);
        weight += spec.weightOf(entry) - (replaced == null ? 0 : spec.weightOf(replaced));
        tell(() -> policy.onWrite(key, spec.weightOf(entry)));
        if (spec.weightOf(entry) > spec.maxWeight()) {
            evict(key);
        }
        while (weight > spec.maxWeight()) {
            evict(victim());
        }
        return replaced;
    }

    @Override
    public synchronized @Nullable E remove(Object key) {
        E removed = entries.remove(key);
        if (removed != null) {
            weight -= spec.weightOf(removed);
            tell(() -> policy.onRemove(key));
        }
        return removed;
    }

    @Override
    public Collection<E> entries() {
        return entries.values();
    }

    private void evict(Object key) {
        spec.onEvict(Objects.requireNonNull(remove(key)));
    }

    // A faulty policy must neither break the bound nor stop an invalidation half way.
    private Object victim() {
        try {
            Object victim = policy.victim();
            if (entries.containsKey(victim)) {
                return victim;
            }
            report(new IllegalStateException("victim() must return a key that was written and not yet removed"));
        } catch (Throwable e) {
            report(e);
        }
        return entries.keySet().iterator().next();
    }

    private void tell(Runnable call) {
        try {
            call.run();
        } catch (Throwable e) {
            report(e);
        }
    }

    private void report(Throwable failure) {
        System.getLogger("dev.larder")
                .log(
                        System.Logger.Level.WARNING,
                        "The eviction policy " + policy.getClass().getName() + " failed",
                        failure);
    }
}
