import org.jspecify.annotations.NullMarked;

/** Runnable samples. They name no store: the ones on the module path are found by their URIs. */
@NullMarked
module dev.larder.samples {
    requires dev.larder.core;
    requires java.sql;
    requires jdk.httpserver;
    requires tools.jackson.databind;

    opens dev.larder.samples.shop to
            tools.jackson.databind;
}
