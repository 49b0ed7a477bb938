import org.jspecify.annotations.NullMarked;

/** The types that users of Larder call, and the SPI that its parts implement. */
@NullMarked
module dev.larder.api {
    requires transitive org.jspecify;

    exports dev.larder;
    exports dev.larder.annotation;
    exports dev.larder.spi;
    exports dev.larder.internal to
            dev.larder.core,
            dev.larder.jdbc,
            dev.larder.jcache,
            dev.larder.kotlin,
            dev.larder.spring;
}
