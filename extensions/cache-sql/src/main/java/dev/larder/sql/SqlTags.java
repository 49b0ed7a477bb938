package dev.larder.sql;

import dev.larder.spi.Tags;
import java.util.concurrent.CompletableFuture;

/**
 * Tags as an index of values, and a numbered log of invalidations, the fences. A lease notes the last fence when it is
 * granted, and {@link Commit} refuses a tag that has a later one, or any tag if later ones have been trimmed.
 *
 * <p>A step holds the locks of all keys. So fences commit in the order of their numbers, and each commit either ends
 * before the step, which then sees its value, or starts after it and sees the fence.
 */
final class SqlTags implements Tags {
    private static final int STEP_ENTRIES = 500;
    private static final int FENCE_BYTES = 128;

    static final Sql LAST_FENCE = new Sql("COALESCE((SELECT seq FROM larder_fences ORDER BY seq DESC LIMIT 1), 0)");

    private static final String FENCE = "INSERT INTO larder_fences (seq, tag, prefix) SELECT ? + 1, ?, ?";
    // Comparing pairs leaves a planner no index but the tag's, whatever its statistics say. Tags without a value must
    // not count toward the limit: the sqlite3 shell ignores foreign keys, so a DELETE there leaves some behind.
    private static final String TAGGED = """
            (SELECT id FROM larder_tags t WHERE (tag, id) >= (?, ?) AND (tag, id) < (?, ?)
            AND (SELECT 1 FROM larder_entries e WHERE e.id = t.id) = 1 LIMIT ?)""";

    private final Workers workers;
    private final SlowWalks walks;
    private final LogStart fences;
    private final long fencesKept;

    SqlTags(Workers workers, SlowWalks walks, LogStart fences, long historyBytes) {
        this.walks = walks;
        this.workers = workers;
        this.fences = fences;
        this.fencesKept = historyBytes / FENCE_BYTES;
    }

    @Override
    public CompletableFuture<Boolean> invalidate(String prefix, String tag) {
        byte[] id = Ids.ofTag(tag);
        Sql tagged = new Sql(TAGGED, id, Ids.first(prefix), id, Ids.end(prefix), STEP_ENTRIES);
        Script step = Script.onAllKeys(
                new Sql(FENCE, LAST_FENCE, id, Ids.first(prefix)),
                fences.trim(fencesKept - 1),
                new Sql("DELETE FROM larder_entries WHERE id ? RETURNING 1", new Sql.In(tagged)));
        return walks.time(prefix, tag, workers.write(step, workers.deadline()))
                .thenApply(removed -> removed.size() < STEP_ENTRIES);
    }
}
