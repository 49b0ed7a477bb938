import org.jspecify.annotations.NullMarked;

/** Publishes the statistics of caches and the state of stores as Micrometer meters. */
@NullMarked
module dev.larder.micrometer {
    requires transitive dev.larder.api;
    requires transitive micrometer.core;

    exports dev.larder.micrometer;
}
