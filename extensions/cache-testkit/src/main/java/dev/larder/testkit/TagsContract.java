package dev.larder.testkit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.larder.spi.Leases.Claim;
import dev.larder.spi.Leases.Mode;
import dev.larder.spi.Leases.Write;
import dev.larder.spi.Tags;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The rules of {@link Tags}. */
abstract class TagsContract extends LeasesContract {
    private final String cache = key("");
    private final String k = key("k");

    @Test
    final void tagsComeWithLeases() {
        tags();
        assertTrue(store().leases().isPresent());
    }

    @Test
    final void aTagTakesItsValuesAndNoOthers() {
        Tags tags = tags();
        fill(k, "v", "red");
        fill(key("both"), "v", "blue", "red");
        fill(key("blue"), "v", "blue");
        fill(key("untagged"), "v");
        invalidate(tags, cache, "unused");
        assertEquals("v", read(k));

        invalidate(newNode().tags().orElseThrow(), cache, "red");
        assertTrue(leases().tryRead(k).isEmpty());
        assertNull(get(k));
        assertNull(read(key("both")));
        assertEquals("v", read(key("blue")));
        assertEquals("v", read(key("untagged")));

        String token = token();
        assertEquals(new Claim(null, token), acquire(k, Mode.IF_ABSENT, token, LONG));
        assertTrue(commit(k, token, "new", "red"));
        assertEquals("new", read(k));
        invalidate(tags, cache, "red");
        assertNull(read(k));
    }

    @Test
    final void aTagStaysWithinItsPrefix() {
        Tags tags = tags();
        List<String> others = List.of(namespace + ":cache2:k", namespace + ":Cache:k");
        fill(k, "v", "red");
        others.forEach(key -> fill(key, "v", "red"));
        String elsewhere = namespace + ":cache2:loading";
        String token = lease(elsewhere);

        invalidate(tags, cache, "red");
        assertNull(read(k));
        others.forEach(key -> assertEquals("v", read(key)));
        assertTrue(commit(elsewhere, token, "v", "red"));

        invalidate(tags, namespace + ":", "red");
        others.forEach(key -> assertNull(read(key)));
        assertNull(read(elsewhere));
    }

    @Test
    final void namespacesShareNoTags() {
        tags();
        fill(k, "v", "red");
        String token = lease(key("loading"));
        for (String similar : similarNamespaces()) {
            invalidate(newNode(similar).tags().orElseThrow(), similar + ":", "red");
        }
        assertEquals("v", read(k));
        assertTrue(commit(key("loading"), token, "v", "red"));
    }

    @Test
    final void aTagFencesEarlierLeasesThatCommitIt() {
        tags();
        Tags other = newNode().tags().orElseThrow();
        for (String prefix : List.of(cache, namespace + ":")) {
            // No value has ever had this tag, as when the load that will compute it is the first.
            String tag = token();
            String fenced = lease(k);
            String otherTag = lease(key("blue"));
            String noTag = lease(key("untagged"));
            invalidate(other, prefix, tag);
            await(leases().renew(List.of(k), fenced, LONG));

            assertFalse(commit(k, fenced, "stale", "blue", tag));
            assertNull(read(k));
            assertTrue(isFree(k), "A refused commit ends its lease");
            assertTrue(commit(key("blue"), otherTag, "v", "blue"));
            assertTrue(commit(key("untagged"), noTag, "v"));
        }
    }

    @Test
    final void aFenceLastsAsLongAsTheRenewedLease() {
        Tags tags = tags();
        AtomicReference<String> token = new AtomicReference<>();
        outlive(time -> {
            String attempt = token();
            token.set(attempt);
            acquire(k, Mode.TAKE_OVER, attempt, time);
            invalidate(tags, cache, "red");
            await(leases().renew(List.of(k), attempt, LONG));
            return !isFree(k);
        });
        assertFalse(commit(k, Objects.requireNonNull(token.get()), "stale", "red"));
    }

    @Test
    final void aLeaseTakenOverAfterwardsIsNotFenced() {
        Tags tags = tags();
        lease(k);
        invalidate(tags, cache, "red");
        String token = token();
        acquire(k, Mode.TAKE_OVER, token, LONG);
        assertTrue(commit(k, token, "new", "red"));
        assertEquals("new", read(k));
    }

    @Test
    final void aValueHasOnlyTheTagsOfItsOwnCommit() {
        Tags tags = tags();
        fill(k, "old", "red");
        fill(k, "new", "blue");
        fill(key("deleted"), "old", "red");
        await(store().delete(key("deleted")));
        fill(key("deleted"), "new");

        invalidate(tags, cache, "red");
        assertEquals("new", read(k));
        assertEquals("new", read(key("deleted")));
        invalidate(tags, cache, "blue");
        assertNull(read(k));
    }

    @Test
    final void aTagLastsAsLongAsItsLongestLivedValue() {
        Tags tags = tags();
        fill(key("long"), "v", "red");
        outlive(time -> {
            assertTrue(commit(new Write(k, lease(k), bytes("v"), time, Set.of("red", "blue"))));
            await(leases().extend(k, LONG));
            return read(k) != null;
        });
        assertEquals("v", read(k));
        assertEquals("v", read(key("long")));
        invalidate(tags, cache, "blue");
        assertNull(read(k));
        invalidate(tags, cache, "red");
        assertNull(read(key("long")));
    }

    @Test
    final void awkwardTagsAreAllDifferent() {
        Tags tags = tags();
        List<String> names = Stream.concat(AWKWARD.stream(), Stream.of(ideographs(2_000), ideographs(2_001)))
                .toList();
        names.forEach(tag -> fill(key("k" + names.indexOf(tag)), "v", tag));
        for (String tag : names) {
            String key = key("k" + names.indexOf(tag));
            assertEquals("v", read(key), () -> "Another tag took the value tagged " + tag);
            invalidate(tags, cache, tag);
            assertNull(read(key), tag);
        }
    }

    @Test
    final void aTagTakesAnyNumberOfValues() {
        Tags tags = tags();
        List<String> keys = keys(BATCH + 200);
        List<List<String>> batches = List.of(keys.subList(0, BATCH), keys.subList(BATCH, keys.size()));
        for (List<String> batch : batches) {
            String token = token();
            await(leases().acquire(batch, Mode.IF_ABSENT, token, LONG));
            List<Write> writes = batch.stream()
                    .map(key -> new Write(key, token, bytes("v"), LONG, Set.of("red")))
                    .toList();
            assertFalse(await(leases().commit(writes)).contains(false));
        }
        invalidate(tags, cache, "red");
        batches.forEach(batch -> assertTrue(await(leases().read(batch)).stream().allMatch(Optional::isEmpty)));
    }

    @Test
    final void aCommitThatRacesItsTagNeverSurvivesIt() {
        tags();
        Tags other = newNode().tags().orElseThrow();
        for (String key : keys(30)) {
            String token = lease(key);
            together(() -> invalidate(other, cache, "red"), () -> commit(key, token, "stale", "red"));
            assertNull(read(key));
        }
    }

    private Tags tags() {
        assumeTrue(store().tags().isPresent(), "The store has no tags");
        return store().tags().orElseThrow();
    }

    private static void invalidate(Tags tags, String prefix, String tag) {
        long start = System.nanoTime();
        while (!await(tags.invalidate(prefix, tag))) {
            assertInTime(start, "the last step of invalidating a tag");
        }
    }
}
