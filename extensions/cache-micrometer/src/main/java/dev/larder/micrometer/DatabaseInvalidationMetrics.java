package dev.larder.micrometer;

import dev.larder.jdbc.DatabaseInvalidations;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.TimeGauge;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.Objects;
import java.util.concurrent.TimeUnit;

/** Publishes how closely a node follows the invalidations that a database commits. It needs cache-jdbc. Immutable. */
@SuppressWarnings("exports") // only those who have that optional module use this class
public final class DatabaseInvalidationMetrics implements MeterBinder {
    private final DatabaseInvalidations follower;
    private final Tags tags;

    /** Creates the binder of a follower. */
    public DatabaseInvalidationMetrics(DatabaseInvalidations follower) {
        this(follower, Tags.empty());
    }

    /** Creates a binder that adds these tags to each meter, as two followers in one registry need to stay apart. */
    public DatabaseInvalidationMetrics(DatabaseInvalidations follower, Iterable<Tag> tags) {
        this.follower = Objects.requireNonNull(follower, "follower");
        this.tags = Tags.of(Objects.requireNonNull(tags, "tags"));
    }

    @Override
    public void bindTo(MeterRegistry registry) {
        TimeGauge.builder("larder.database.lag", follower, TimeUnit.NANOSECONDS, it ->
                        (double) it.lag().toNanos())
                .tags(tags)
                .description("This node has applied every invalidation that the database committed longer ago")
                .register(registry);
        Gauge.builder("larder.database.following", follower, it -> it.problem().isEmpty() ? 1 : 0)
                .tags(tags)
                .description("1 while the database's invalidations are applied, 0 while something prevents that")
                .register(registry);
        FunctionCounter.builder("larder.database.applied", follower, it -> (double) it.applied())
                .tags(tags)
                .description("Rows of larder_invalidations that this node has applied")
                .register(registry);
    }
}
