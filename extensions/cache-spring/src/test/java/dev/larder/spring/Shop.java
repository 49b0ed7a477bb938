package dev.larder.spring;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.springframework.boot.Banner;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.annotation.Transactional;

/** A Spring Boot application with a database. */
@Configuration(proxyBeanMethods = false)
@EnableAutoConfiguration
@EnableCaching
@Import(Shop.Prices.class)
class Shop {
    static SpringApplicationBuilder application(Class<?>... more) {
        return new SpringApplicationBuilder(Shop.class)
                .sources(more)
                .bannerMode(Banner.Mode.OFF)
                .logStartupInfo(false)
                .registerShutdownHook(false);
    }

    static class Prices {
        private final JdbcTemplate database;
        private final AtomicInteger loads = new AtomicInteger();

        Prices(JdbcTemplate database) {
            this.database = database;
            database.execute("create table if not exists prices(id bigint primary key, cents int)");
        }

        public int loads() {
            return loads.get();
        }

        @Cacheable("prices")
        public int find(long id) {
            return select(id);
        }

        public int select(long id) {
            loads.incrementAndGet();
            return database.queryForObject("select cents from prices where id = ?", Integer.class, id);
        }

        @Cacheable(value = "prices", sync = true)
        public int findSync(long id) {
            return find(id);
        }

        @Cacheable("prices")
        public CompletableFuture<Integer> findLater(long id) {
            return CompletableFuture.completedFuture(find(id));
        }

        @Cacheable(value = "prices", sync = true)
        public CompletableFuture<Integer> findLaterSync(long id) {
            return findLater(id);
        }

        public void updateOnly(long id, int cents) {
            database.update("merge into prices values (?, ?)", id, cents);
        }

        @Transactional
        @CacheEvict(value = "prices", key = "#id")
        public void update(long id, int cents) {
            updateOnly(id, cents);
        }

        @Transactional
        @CacheEvict(value = "prices", allEntries = true)
        public void updateAndClear(long id, int cents) {
            updateOnly(id, cents);
        }

        @CacheEvict(value = "prices", key = "#id")
        public CompletableFuture<Void> updateLater(long id, int cents, CompletableFuture<Void> done) {
            updateOnly(id, cents);
            return done;
        }

        @Transactional
        @CachePut(value = "prices", key = "#id")
        public int save(long id, int cents) {
            updateOnly(id, cents);
            return cents;
        }
    }
}
