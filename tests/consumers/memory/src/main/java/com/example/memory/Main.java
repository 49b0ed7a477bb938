package com.example.memory;

import dev.larder.CacheManager;
import dev.larder.LoadingCache;
import dev.larder.core.Larder;

public final class Main {
    private Main() {}

    public static void main(String[] args) {
        try (CacheManager caches = Larder.create()) {
            LoadingCache<String, Integer> lengths = caches.cache("lengths", String.class, Integer.class)
                    .build(String::length);
            if (lengths.get("larder") + lengths.get("larder") != 12 || lengths.stats().loads() != 1) {
                throw new AssertionError("expected one load: " + lengths.stats());
            }
        }
    }
}
