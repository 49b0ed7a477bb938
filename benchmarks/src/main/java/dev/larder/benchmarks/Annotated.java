package dev.larder.benchmarks;

import dev.larder.annotation.Cached;
import org.springframework.cache.annotation.Cacheable;

/** One class with both annotations; each contender acts on its own. */
public class Annotated implements Finder {
    @Override
    @Cached(name = "one", ttl = "10 mins")
    @Cacheable("one")
    public String find(long id) {
        return Contenders.VALUE;
    }

    @Override
    @Cached(name = "two", ttl = "10 mins")
    @Cacheable("two")
    public String find(long id, String language) {
        return Contenders.VALUE;
    }
}
