import org.jspecify.annotations.NullMarked;

/** Fakes for tests of code that uses Larder, and the contract that every store passes. */
@NullMarked
module dev.larder.testkit {
    requires transitive dev.larder.api;
    requires static org.junit.jupiter.api;

    exports dev.larder.testkit;

    opens dev.larder.testkit to
            org.junit.platform.commons;
}
