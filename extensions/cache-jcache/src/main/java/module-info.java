import org.jspecify.annotations.NullMarked;

/** Larder as a JCache (JSR-107) provider. */
@NullMarked
module dev.larder.jcache {
    requires transitive cache.api;
    requires transitive dev.larder.api;
    requires dev.larder.core;
    requires java.management;

    exports dev.larder.jcache;

    provides dev.larder.spi.KeyAdapter with
            dev.larder.jcache.hibernate.HibernateKeys;
    provides javax.cache.spi.CachingProvider with
            dev.larder.jcache.LarderCachingProvider;
}
