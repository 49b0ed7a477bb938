package dev.larder.jcache.hibernate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Cache;
import dev.larder.CacheManager;
import dev.larder.core.Larder;
import dev.larder.testkit.InMemoryStore;
import java.time.DayOfWeek;
import org.hibernate.cache.internal.BasicCacheKeyImplementation;
import org.hibernate.cache.internal.CacheKeyImplementation;
import org.hibernate.cache.internal.NaturalIdCacheKey;
import org.hibernate.cache.spi.QueryKey;
import org.hibernate.cache.spi.support.SimpleTimestamper;
import org.hibernate.query.internal.QueryParameterBindingsImpl;
import org.junit.jupiter.api.Test;

class HibernateKeysTest {
    @Test
    void knowsEachKindOfKey() throws ClassNotFoundException {
        Class<?> parameters =
                Class.forName(QueryParameterBindingsImpl.class.getName() + "$ParameterBindingsMementoImpl");
        assertThat(new Class<?>[] {
                    BasicCacheKeyImplementation.class,
                    CacheKeyImplementation.class,
                    NaturalIdCacheKey.class,
                    QueryKey.class,
                    parameters
                })
                .allMatch(type -> new HibernateKeys().partsOf(type).isPresent());
    }

    @Test
    void aKeyHasOneNameWhateverItsHashCodeAndAnotherForEachTenant() {
        InMemoryStore store = new InMemoryStore();
        try (CacheManager a = Larder.builder()
                        .store((dev.larder.spi.StoreFactory) store)
                        .build();
                CacheManager b = Larder.builder()
                        .store((dev.larder.spi.StoreFactory) store)
                        .build()) {
            Cache<Object, Long> onA = a.cache("ids", Object.class, Long.class).build();
            Cache<Object, Long> onB = b.cache("ids", Object.class, Long.class).build();
            Object[] values = {DayOfWeek.MONDAY};

            onA.put(new NaturalIdCacheKey(values, "Shift", "north", 1), 7L);

            assertThat(onB.peek(new NaturalIdCacheKey(values, "Shift", "north", 2)))
                    .isEqualTo(7L);
            assertThat(onB.peek(new NaturalIdCacheKey(values, "Shift", "south", 1)))
                    .isNull();
        }
    }

    @Test
    void justNowIsOnHibernatesScale() {
        long before = SimpleTimestamper.next();
        long now = UpdateTimestamps.now();

        assertThat(now).isGreaterThan(before).isLessThanOrEqualTo(SimpleTimestamper.next() + SimpleTimestamper.ONE_MS);
    }
}
