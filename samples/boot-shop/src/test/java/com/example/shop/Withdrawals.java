package com.example.shop;

import org.springframework.cache.annotation.CacheEvict;
import org.springframework.data.repository.Repository;

/** A repository that evicts, whose transaction Spring Data begins inside the caching proxy. */
interface Withdrawals extends Repository<Product, Long> {
    @CacheEvict("drafts")
    void deleteById(Long id);
}
