package dev.larder.samples.replay;

import dev.larder.CacheManager;
import dev.larder.CacheStats;
import dev.larder.LoadingCache;
import dev.larder.core.Larder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Feeds a cache of each size and policy from one pass over the keys. */
final class Simulation {
    private static final int BATCH_CHARACTERS = 200_000;

    private Simulation() {}

    /** Returns the results by size, and then by policy. */
    static List<Result> run(List<Long> sizes, List<String> policies, Keys keys, Progress progress) throws IOException {
        // Eviction upkeep runs on the caller's thread, or it would lag behind a replay, which never pauses.
        try (CacheManager caches = Larder.builder().executor(Runnable::run).build()) {
            List<Candidate> candidates = sizes.stream()
                    .flatMap(size -> policies.stream().map(policy -> new Candidate(caches, size, policy)))
                    .toList();
            long requests = 0;
            for (List<String> batch = nextBatch(keys); !batch.isEmpty(); batch = nextBatch(keys)) {
                feed(candidates, batch);
                requests += batch.size();
                progress.show(requests, keys.shareRead());
            }
            return candidates.stream().map(Candidate::result).toList();
        }
    }

    private static List<String> nextBatch(Keys keys) throws IOException {
        List<String> batch = new ArrayList<>();
        int characters = 0;
        String key;
        while (characters < BATCH_CHARACTERS && (key = keys.next()) != null) {
            batch.add(key);
            characters += key.length();
        }
        return batch;
    }

    /** The caches work side by side, and each sees the keys in their order. */
    private static void feed(List<Candidate> candidates, List<String> batch) {
        candidates.parallelStream().forEach(candidate -> batch.forEach(candidate.cache::get));
    }

    private static final class Candidate {
        private final long size;
        private final String policy;
        private final LoadingCache<String, String> cache;

        Candidate(CacheManager caches, long size, String policy) {
            this.size = size;
            this.policy = policy;
            this.cache = caches.cache(policy + "-" + size, String.class, String.class)
                    .maxSize(size)
                    .eviction(policy)
                    .build(key -> key);
        }

        Result result() {
            CacheStats stats = cache.stats();
            return new Result(
                    size, policy, stats.hits() + stats.misses(), stats.hits(), stats.loads(), stats.evictions());
        }
    }
}
