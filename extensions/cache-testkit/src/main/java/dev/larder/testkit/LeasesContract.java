package dev.larder.testkit;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.larder.Expiry;
import dev.larder.spi.CacheStore;
import dev.larder.spi.Leases;
import dev.larder.spi.Leases.Claim;
import dev.larder.spi.Leases.Mode;
import dev.larder.spi.Leases.Value;
import dev.larder.spi.Leases.Write;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** The rules of {@link Leases}. */
abstract class LeasesContract extends ValuesContract {
    private final String k = key("k");

    @Test
    final void aLeaseAdmitsOneCommitByItsHolder() {
        String token = "Az09-" + "x".repeat(59);
        assertEquals(new Claim(null, token), acquire(k, Mode.IF_ABSENT, token, LONG));
        assertNull(read(k));
        assertNull(get(k));

        assertFalse(commit(k, token(), "stranger"));
        assertFalse(commit(key("unleased"), token, "elsewhere"));
        assertTrue(commit(k, token, "first"));
        assertFalse(commit(k, token, "again"));
        assertEquals("first", read(k));
        assertEquals("first", get(k));
        assertNull(read(key("unleased")));
        assertTrue(isFree(k));
    }

    @Test
    final void ifAbsentYieldsToAValueOrALease() {
        String holder = lease(k);
        assertEquals(new Claim(null, holder), acquire(k, Mode.IF_ABSENT, token(), LONG));
        assertTrue(commit(k, holder, "v"));

        String late = token();
        Claim claim = acquire(k, Mode.IF_ABSENT, late, LONG);
        assertEquals("v", valueOf(claim));
        assertNull(claim.holder());
        assertFalse(commit(k, late, "late"));

        String refresher = lease(k);
        claim = acquire(k, Mode.IF_ABSENT, late, LONG);
        assertEquals("v", valueOf(claim));
        assertNotEquals(late, claim.holder());
        assertTrue(commit(k, refresher, "new"));
    }

    @Test
    final void ifFreeKeepsTheValueAndYieldsToALease() {
        fill(k, "old");
        String holder = token();
        for (String token : List.of(holder, token())) {
            Claim claim = acquire(k, Mode.IF_FREE, token, LONG);
            assertEquals(holder, claim.holder());
            assertEquals("old", valueOf(claim));
        }
        assertEquals("old", read(k));
        assertTrue(commit(k, holder, "new"));
        assertEquals("new", read(k));
    }

    @Test
    final void takeOverVoidsTheLeaseAndKeepsTheValue() {
        assertEquals("old", valueLeftBy(Mode.TAKE_OVER));
    }

    @Test
    final void replaceVoidsTheLeaseAndRemovesTheValue() {
        assertNull(valueLeftBy(Mode.REPLACE));
    }

    private @Nullable String valueLeftBy(Mode mode) {
        fill(k, "old");
        String loser = lease(k);
        String winner = token();
        Claim claim = acquire(k, mode, winner, LONG);
        assertEquals(winner, claim.holder());
        assertFalse(commit(k, loser, "stale"));
        assertEquals(valueOf(claim), read(k));
        assertTrue(commit(k, winner, "new"));
        assertEquals("new", read(k));
        return valueOf(claim);
    }

    @Test
    final void deleteOnAnyNodeVoidsTheLease() {
        CacheStore other = newNode();
        fill(k, "old");
        String token = lease(k);
        await(other.delete(k));
        assertFalse(commit(k, token, "stale"));
        assertNull(read(k));

        token = lease(k);
        await(other.deleteAll(List.of(key("other"), k)));
        await(leases().renew(List.of(k), token, LONG));
        assertFalse(commit(k, token, "stale"));
        assertTrue(isFree(k));
    }

    @Test
    final void scanFindsKeysThatHaveOnlyALease() {
        lease(key("leased"));
        fill(key("filled"), "v");
        fill(key("both"), "v");
        lease(key("both"));
        assertEquals(Set.of(key("leased"), key("filled"), key("both")), scan(key("")));
    }

    @Test
    final void releaseEndsOnlyItsOwnLeaseAndLeavesTheValue() {
        fill(k, "v");
        String token = lease(k);
        await(leases().release(List.of(k, key("unleased")), token()));
        assertFalse(isFree(k));
        await(leases().release(List.of(k), token));
        assertFalse(commit(k, token, "released"));
        assertTrue(isFree(k));
        assertEquals("v", read(k));
    }

    @Test
    final void aLeaseRunsOutAndLeavesTheValue() {
        fill(k, "v");
        String token = token();
        await(leases().acquire(List.of(key("untouched"), k), Mode.IF_FREE, token, SHORT));
        eventually("the lease to run out", () -> isFree(k));
        pass(SHORT);
        await(leases().renew(List.of(key("untouched")), token, LONG));
        assertFalse(commit(key("untouched"), token, "late"));
        assertFalse(commit(k, token, "late"));
        assertEquals("v", read(k));
    }

    @Test
    final void aLeaseOutlivesTheValue() {
        assertTrue(commit(new Write(k, lease(k), bytes("v"), SHORT, Set.of())));
        String token = lease(k);
        eventually("the value to expire", () -> read(k) == null);
        assertEquals(new Claim(null, token), acquire(k, Mode.IF_ABSENT, token(), LONG));
        assertTrue(commit(k, token, "new"));
    }

    @Test
    final void aValueOutlivesTheLeaseThatCommittedIt() {
        outlive(time -> {
            String token = token();
            acquire(k, Mode.REPLACE, token, time);
            return commit(k, token, "v");
        });
        assertEquals("v", read(k));
    }

    @Test
    final void renewKeepsALeaseAlive() {
        AtomicReference<String> token = new AtomicReference<>();
        outlive(time -> {
            String attempt = token();
            token.set(attempt);
            acquire(k, Mode.TAKE_OVER, attempt, time);
            await(leases().renew(List.of(k), attempt, LONG));
            return !isFree(k);
        });
        assertTrue(commit(k, Objects.requireNonNull(token.get()), "v"));
    }

    @Test
    final void renewCountsFromNowAndOnlyForTheHolder() {
        String spared = lease(key("spared"));
        String token = lease(k);
        await(leases().renew(List.of(key("spared"), k), token, SHORT));
        eventually("the shortened lease to run out", () -> isFree(k));
        assertTrue(commit(key("spared"), spared, "v"));
    }

    @Test
    final void extendKeepsAValueAlive() {
        outlive(time -> {
            assertTrue(commit(new Write(k, lease(k), bytes("v"), time, Set.of())));
            await(leases().extend(k, LONG));
            return read(k) != null;
        });
        assertEquals("v", read(k));
        assertRemaining(LONG, value(k).orElseThrow());
    }

    @Test
    final void extendNeverShortensOrRevives() {
        fill(k, "v");
        await(leases().extend(k, SHORT));
        assertRemaining(LONG, value(k).orElseThrow());

        String gone = key("gone");
        assertTrue(commit(new Write(gone, lease(gone), bytes("v"), Duration.ofMillis(1), Set.of())));
        eventually("the value to expire", () -> read(gone) == null);
        await(leases().extend(gone, LONG));
        assertNull(read(gone));
        String token = token();
        assertEquals(new Claim(null, token), acquire(gone, Mode.IF_ABSENT, token, LONG));
    }

    @Test
    final void valuesComeWithTheTimeTheyHaveLeft() {
        for (Duration ttl : List.of(Expiry.FOREVER, LONG)) {
            assertTrue(commit(new Write(k, lease(k), bytes("v"), ttl, Set.of())));
            assertRemaining(ttl, value(k).orElseThrow());
        }
        pass(SHORT);
        Duration left = LONG.minus(SHORT.dividedBy(2));
        assertRemaining(left, value(k).orElseThrow());
        assertRemaining(
                left,
                Objects.requireNonNull(acquire(k, Mode.IF_ABSENT, token(), LONG).value()));
    }

    @Test
    final void committedValuesAreAnyBytesOrNone() {
        for (byte[] value : List.of(everyByte(), new byte[0], new byte[256 * 1024])) {
            assertTrue(commit(new Write(k, lease(k), value, LONG, Set.of())));
            assertArrayEquals(value, value(k).orElseThrow().bytes());
        }
    }

    @Test
    final void readsChangeNoLeaseAndAgreeWithTryRead() {
        assertNull(read(k));
        assertTrue(leases().tryRead(k).isEmpty());
        String token = lease(k);
        assertNull(read(k));
        assertTrue(leases().tryRead(k).isEmpty());
        assertTrue(commit(k, token, "v"));
        leases().tryRead(k).ifPresent(value -> {
            assertEquals("v", text(value.bytes()));
            assertRemaining(LONG, value);
        });
        await(newNode().delete(k));
        assertTrue(leases().tryRead(k).isEmpty());
    }

    @Test
    final void leaseBatchesAnswerForEachKeyInOrder() {
        List<String> keys = Stream.concat(awkwardKeys().stream(), keys(BATCH).stream())
                .limit(BATCH)
                .toList();
        Predicate<String> taken = key -> key.endsWith("7");
        String rival = token();
        await(leases().acquire(keys.stream().filter(taken).toList(), Mode.IF_ABSENT, rival, LONG));

        String token = token();
        assertEquals(
                keys.stream()
                        .map(key -> new Claim(null, taken.test(key) ? rival : token))
                        .toList(),
                await(leases().acquire(keys, Mode.IF_ABSENT, token, LONG)));
        await(leases().renew(keys, token, LONG));
        assertEquals(
                keys.stream().map(key -> !taken.test(key)).toList(),
                await(leases().commit(keys.stream()
                        .map(key -> new Write(key, token, bytes(key), LONG, Set.of()))
                        .toList())));
        assertEquals(
                keys.stream().map(key -> taken.test(key) ? "" : key).toList(),
                await(leases().read(keys)).stream()
                        .map(value -> value.map(found -> text(found.bytes())).orElse(""))
                        .toList());

        await(leases().release(keys, rival));
        String next = token();
        assertTrue(await(leases().acquire(keys, Mode.IF_FREE, next, LONG)).stream()
                .allMatch(claim -> next.equals(claim.holder())));
    }

    @Test
    final void racingNodesAgreeOnOneHolder() {
        Leases one = leases();
        Leases other = newNode().leases().orElseThrow();
        Map<String, Set<Claim>> claims = new ConcurrentHashMap<>();
        Consumer<Leases> claimAll = node -> keys(100).forEach(key -> {
            Claim claim = await(node.acquire(List.of(key), Mode.IF_ABSENT, token(), LONG))
                    .get(0);
            claims.computeIfAbsent(key, absent -> ConcurrentHashMap.newKeySet()).add(claim);
        });
        together(() -> claimAll.accept(one), () -> claimAll.accept(other));
        claims.forEach((key, seen) -> {
            assertEquals(1, seen.size(), () -> "Both nodes must see one holder, but saw " + seen);
            assertTrue(commit(key, Objects.requireNonNull(seen.iterator().next().holder()), "v"));
        });
    }

    @Test
    final void aCommitThatRacesADeleteNeverSurvivesIt() {
        CacheStore other = newNode();
        for (String key : keys(50)) {
            String token = lease(key);
            together(() -> await(other.delete(key)), () -> commit(key, token, "stale"));
            assertNull(read(key));
        }
    }

    /** Sets something up that must beat a time limit, with longer limits until it does, and lets that limit pass. */
    final void outlive(Predicate<Duration> setUpWithin) {
        Duration limit = SHORT;
        while (!setUpWithin.test(limit)) {
            limit = limit.multipliedBy(2);
            assertTrue(limit.compareTo(PATIENCE) < 0, "It was gone however long it was meant to last");
        }
        pass(limit.plus(SHORT));
    }

    final Leases leases() {
        assumeTrue(store().leases().isPresent(), "The store has no leases");
        return store().leases().orElseThrow();
    }

    final Claim acquire(String key, Mode mode, String token, Duration leaseTime) {
        return await(leases().acquire(List.of(key), mode, token, leaseTime)).get(0);
    }

    /** Takes the lease of a free key, and returns its token. */
    final String lease(String key) {
        String token = token();
        assertEquals(token, acquire(key, Mode.IF_FREE, token, LONG).holder(), "The key must be free");
        return token;
    }

    final boolean isFree(String key) {
        String token = token();
        boolean granted = token.equals(acquire(key, Mode.IF_FREE, token, LONG).holder());
        await(leases().release(List.of(key), token));
        return granted;
    }

    final boolean commit(Write write) {
        return await(leases().commit(List.of(write))).get(0);
    }

    final boolean commit(String key, String token, String value, String... tags) {
        return commit(new Write(key, token, bytes(value), LONG, Set.of(tags)));
    }

    final void fill(String key, String value, String... tags) {
        assertTrue(commit(key, lease(key), value, tags), "A commit under a fresh lease must be stored");
    }

    final @Nullable String read(String key) {
        return value(key).map(value -> text(value.bytes())).orElse(null);
    }

    private Optional<Value> value(String key) {
        return await(leases().read(List.of(key))).get(0);
    }

    private static @Nullable String valueOf(Claim claim) {
        Value value = claim.value();
        return value == null ? null : text(value.bytes());
    }

    private static void assertRemaining(Duration atMost, Value value) {
        Duration spent = atMost.minus(value.remaining());
        assertTrue(
                !spent.isNegative() && spent.toMinutes() < 5,
                () -> "Expected just under " + atMost + " to remain, not " + value.remaining());
    }
}
