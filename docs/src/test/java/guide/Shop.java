package guide;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.boot.CommandLineRunner;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.Bean;
import org.springframework.stereotype.Service;

@SpringBootApplication
@EnableCaching
public class Shop {
    public static void main(String[] args) {
        SpringApplication.run(Shop.class, args).close();
    }

    @Bean
    CommandLineRunner demonstration(Prices prices, dev.larder.CacheManager caches) {
        return args -> {
            prices.change("tea", 250);
            System.out.println("tea costs " + prices.find("tea"));
            System.out.println("tea costs " + prices.find("tea"));
            prices.change("tea", 300);
            System.out.println("tea costs " + prices.find("tea"));

            var cache = caches.find("prices").orElseThrow();
            System.out.println("entries live for " + cache.settings().ttl().orElseThrow());
        };
    }

    @Service
    public static class Prices {
        private final Map<String, Integer> database = new ConcurrentHashMap<>();

        @Cacheable(cacheNames = "prices", sync = true)
        public int find(String product) {
            System.out.println("  looking up " + product);
            return database.get(product);
        }

        @CacheEvict(cacheNames = "prices", key = "#p0")
        public void change(String product, int price) {
            database.put(product, price);
        }
    }
}
