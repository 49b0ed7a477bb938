import org.jspecify.annotations.NullMarked;

/** Publishes the statistics of caches and the state of stores as Micrometer meters, and loads and store calls as spans. */
@NullMarked
module dev.larder.micrometer {
    requires transitive dev.larder.api;
    requires transitive micrometer.core;
    requires transitive micrometer.observation;
    requires static dev.larder.jdbc;

    exports dev.larder.micrometer;
}
