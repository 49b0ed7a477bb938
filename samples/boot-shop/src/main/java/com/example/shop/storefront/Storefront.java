package com.example.shop.storefront;

import com.example.shop.Catalog;
import java.math.BigDecimal;
import java.util.Optional;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.context.annotation.Profile;
import org.springframework.stereotype.Service;
import org.springframework.web.util.HtmlUtils;

/** No code evicts these pages. Their cache tracks dependencies, so each goes with its product or its price. */
@Service
@Profile("storefront")
public class Storefront {
    private final Catalog catalog;
    private final Prices prices;

    Storefront(Catalog catalog, Prices prices) {
        this.catalog = catalog;
        this.prices = prices;
    }

    // snippet: shop-page
    @Cacheable("storefront")
    public Optional<String> page(long id) {
        return catalog.find(id).map(product -> render(product.getName(), prices.of(id)));
    }
    // end snippet

    private static String render(String name, BigDecimal price) {
        return "<h1>" + HtmlUtils.htmlEscape(name) + "</h1><p>" + price + "</p>";
    }
}
