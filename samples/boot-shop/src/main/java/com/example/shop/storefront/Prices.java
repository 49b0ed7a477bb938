package com.example.shop.storefront;

import java.math.BigDecimal;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.context.annotation.Profile;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.stereotype.Repository;

@Repository
@Profile("storefront")
public class Prices {
    private final JdbcTemplate database;

    Prices(JdbcTemplate database) {
        this.database = database;
    }

    @Cacheable("prices")
    public BigDecimal of(long id) {
        return database.queryForObject("select price from product where id = ?", BigDecimal.class, id);
    }
}
