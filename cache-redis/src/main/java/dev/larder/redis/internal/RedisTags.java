package dev.larder.redis.internal;

import dev.larder.spi.Tags;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Invalidates a tag in every partition: first it fences running loads, then it removes values, a batch at a time.
 *
 * <p>A batch has 500 entries, or 2,000 in a cluster, and fewer if they are large or have several tags.
 */
record RedisTags(Connector connector, Layout layout) implements Tags {
    // In changes to indexes, of which a value takes two for each of its tags. Either keeps Redis busy for milliseconds.
    private static final int BUDGET = 1_000;
    private static final int BUDGET_IN_CLUSTER = 64;

    @Override
    public CompletableFuture<Boolean> invalidate(String prefix, String tag) {
        String scoped = layout.scopedTag(prefix, tag);
        int budget = layout.isCluster() ? BUDGET_IN_CLUSTER : BUDGET;
        List<Request> fences = IntStream.range(0, layout.partitions())
                .mapToObj(partition -> Request.script(layout.log(partition), "fence", scoped))
                .toList();
        // Not in one pipeline: a redirection could let a sweep overtake its fence.
        return connector.with(router -> router.sendSome(fences)
                .thenCompose(fenced -> router.sendSome(fenced.stream()
                        .filter(fence -> !fence.failed())
                        .map(fence -> Request.script(layout.index(fence.partition, scoped), "sweep", scoped, budget))
                        .toList()))
                .thenCompose(sweeps -> router.sendAll(strays(sweeps).stream()
                                .map(entry -> Request.script(entry, "untag", scoped))
                                .toList())
                        .thenApply(freed -> isLastStep(fences, sweeps))));
    }

    /** A shard that is down fails the invalidation, but only when the others are done. */
    private static boolean isLastStep(List<Request> fences, List<Request> sweeps) {
        if (sweeps.stream()
                .anyMatch(sweep -> !sweep.failed() && sweep.reply.join().number(0) == 0)) {
            return false;
        }
        Stream.concat(fences.stream(), sweeps.stream()).forEach(request -> request.reply.join());
        return true;
    }

    /** Returns the entries that a sweep made unreadable but could not reach to free them. */
    private List<Layout.Key> strays(List<Request> sweeps) {
        List<Layout.Key> strays = new ArrayList<>();
        for (Request sweep : sweeps) {
            Reply reply = sweep.failed() ? new Reply(List.of()) : sweep.reply.join();
            for (int i = 1; i < reply.size(); i++) {
                strays.add(layout.entry(sweep.partition, reply.text(i)));
            }
        }
        return strays;
    }
}
