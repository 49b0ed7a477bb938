package com.example.shop.storefront;

import com.example.shop.Category;
import com.example.shop.Product;
import dev.larder.spring.LarderCustomizer;
import java.math.BigDecimal;
import java.util.List;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Profile;

/** Gives entries the tags by which a script, such as {@code reprice.sql}, invalidates them. */
@Configuration
@Profile("storefront")
class CacheTags {
    // snippet: shop-tags
    @Bean
    LarderCustomizer tags() {
        return larder -> larder.defaults(cache -> cache.tags(CacheTags::of));
    }

    static List<String> of(Object key, Object value) {
        if (value instanceof Product || value instanceof BigDecimal) {
            return List.of("product:" + key);
        }
        return value instanceof Iterable || value instanceof Category ? List.of("listings") : List.of();
    }
    // end snippet
}
