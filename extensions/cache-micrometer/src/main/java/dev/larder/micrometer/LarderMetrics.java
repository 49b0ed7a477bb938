package dev.larder.micrometer;

import dev.larder.CacheManager;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.IdentityHashMap;
import java.util.Objects;

/**
 * Publishes the meters of a manager's caches and stores, those that are declared later included. Meters read the caches'
 * own statistics when they are polled, so they add nothing to a call, and none is tagged with a key. Thread-safe.
 *
 * <pre>{@code
 * new LarderMetrics(caches).bindTo(registry);
 * }</pre>
 */
public final class LarderMetrics implements MeterBinder, AutoCloseable {
    private final CacheManager manager;
    private final Tags tags;
    private final IdentityHashMap<MeterRegistry, Binding> bindings = new IdentityHashMap<>();

    /** Creates the binder of a manager. */
    public LarderMetrics(CacheManager manager) {
        this(manager, Tags.empty());
    }

    /** Creates a binder that adds these tags to each meter, as two managers in one registry need to stay apart. */
    public LarderMetrics(CacheManager manager, Iterable<Tag> tags) {
        this.manager = Objects.requireNonNull(manager, "manager");
        this.tags = Tags.of(Objects.requireNonNull(tags, "tags"));
    }

    @Override
    public synchronized void bindTo(MeterRegistry registry) {
        bindings.computeIfAbsent(
                Objects.requireNonNull(registry, "registry"), absent -> Binding.open(manager, registry, tags));
    }

    /** Removes the meters from every registry, so that those of another manager can take their names. */
    @Override
    public synchronized void close() {
        bindings.values().forEach(Binding::close);
        bindings.clear();
    }
}
