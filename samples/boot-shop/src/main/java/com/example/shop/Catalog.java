package com.example.shop;

import java.math.BigDecimal;
import java.util.Optional;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.Caching;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.Pageable;
import org.springframework.data.domain.Slice;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.stereotype.Service;
import org.springframework.transaction.annotation.Transactional;

@Service
@Transactional(readOnly = true)
public class Catalog {
    private final ProductRepository products;

    Catalog(ProductRepository products) {
        this.products = products;
    }

    @Cacheable("products")
    public Optional<Product> find(long id) {
        return products.findWithCategoryById(id);
    }

    @Cacheable("pages")
    public Page<Product> list(Pageable page) {
        return products.findAllBy(page);
    }

    @Transactional
    @PreAuthorize("hasRole('STAFF')")
    @CachePut(cacheNames = "products", key = "#id")
    @CacheEvict(
            cacheNames = {"pages", "categories", "prices"},
            allEntries = true)
    public Product reprice(long id, BigDecimal price) {
        Product product = products.findWithCategoryById(id).orElseThrow();
        product.setPrice(price);
        return product;
    }

    @Cacheable(cacheNames = "pages", sync = true)
    public Slice<Product> search(String text, Pageable page) {
        return products.findByNameContainingIgnoreCase(text, page);
    }

    /** The id is text here and a number in {@link #find}. In Redis that is one key. */
    @Transactional
    @PreAuthorize("hasRole('STAFF')")
    @Caching(
            evict = {
                @CacheEvict("products"),
                @CacheEvict(
                        cacheNames = {"pages", "categories"},
                        allEntries = true)
            })
    public void withdraw(String id) {
        products.deleteById(Long.valueOf(id));
    }
}
