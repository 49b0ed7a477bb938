package dev.larder.core.flight;

import dev.larder.core.keys.CacheKey;
import dev.larder.core.memory.Entry;
import dev.larder.core.memory.Freshness;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One attempt to fill one key; see the package comment. It changes under its key's lock, and not after landing. */
public class Flight {
    private static final int MAX_TAGS = 1024;

    /** The key that it fills. */
    public final CacheKey key;

    /** What fills it; null for a guard. */
    public final @Nullable FlightOwner owner;

    /** When it began, which is before its value was read. */
    public final long startedAt;

    /** How many purges had taken effect by then. */
    final int purgeCount;

    /** The index of its key's lock, which is so found even if the caller changes the key. */
    final short stripe;

    boolean open;
    boolean loading;
    boolean landed;
    boolean valid;

    /** Whether it is a forced refresh that began while another was running. */
    boolean overlaps;

    /** Whether a later refresh was running when it landed. */
    boolean superseded;

    /** The earlier refresh of the key, which may still land if it ends first. */
    @Nullable
    Flight earlier;

    /** The entry that is being replaced. Once expired, it may still stand in if the load fails or is slow. */
    @Nullable
    Entry fallback;

    private @Nullable Waiter first;
    private @Nullable List<Waiter> others;
    private @Nullable Set<String> invalidatedTags;

    Flight(CacheKey key, @Nullable FlightOwner owner, long startedAt, int purgeCount, short stripe) {
        this.key = key;
        this.owner = owner;
        this.startedAt = startedAt;
        this.purgeCount = purgeCount;
        this.stripe = stripe;
    }

    void add(Waiter waiter, long now) {
        waiter.late = invalidatedTags != null;
        waiter.delay = now > startedAt ? Math.nextUp((float) (now - startedAt)) : 0;
        waiter.flight = this;
        if (first == null) {
            first = waiter;
        } else if (others == null) {
            others = new ArrayList<>(List.of(waiter));
        } else {
            others.add(waiter);
        }
    }

    void removeWaiters(Predicate<Waiter> test) {
        if (others != null) {
            others.removeIf(test);
        }
        if (first != null && test.test(first)) {
            first = others == null || others.isEmpty() ? null : others.remove(0);
        }
    }

    List<Waiter> copyWaiters() {
        return IntStream.range(0, waiterCount()).mapToObj(this::waiter).toList();
    }

    /** Remembers an invalidated tag, and tells whether there was room for it. */
    boolean noteInvalidated(String tag) {
        if (invalidatedTags == null) {
            invalidatedTags = new HashSet<>();
        }
        invalidatedTags.add(tag);
        return invalidatedTags.size() <= MAX_TAGS;
    }

    /** Tells whether no invalidation since the flight began covers the entry, or what it was derived from. */
    boolean admits(Entry entry) {
        return open
                && (invalidatedTags == null || Collections.disjoint(invalidatedTags, entry.tags()))
                && !entry.isOutdated();
    }

    /** Returns the old entry if it may be served in place of a load that fails or is slow. */
    @Nullable
    Entry usableStandIn(Freshness freshness) {
        return fallback != null && admits(fallback) && freshness.canStandIn(fallback, freshness.now())
                ? fallback
                : null;
    }

    /** Returns the old entry if it is still fresh, as during a refresh. */
    @Nullable
    Entry freshFallback(Freshness freshness, long now) {
        return fallback != null && freshness.isFresh(fallback, now) && admits(fallback) ? fallback : null;
    }

    // The rest is for the thread that has landed the flight.

    /** Returns the number of waiters. */
    public final int waiterCount() {
        return first == null ? 0 : 1 + (others == null ? 0 : others.size());
    }

    /** Returns a waiter, counting from the oldest. */
    public final Waiter waiter(int index) {
        return index == 0
                ? Objects.requireNonNull(first)
                : Objects.requireNonNull(others).get(index - 1);
    }

    /** Tells whether it landed with an entry that no invalidation had overtaken. */
    public final boolean isValid() {
        return valid;
    }

    /** Tells whether it is a refresh that landed while a later one was running. */
    public final boolean isSuperseded() {
        return superseded;
    }

    /** Tells whether it is a refresh that began while an earlier one was running. */
    public final boolean overlapsEarlier() {
        return overlaps;
    }

    /** Returns the expired entry, if it landed without a value and that entry could still be served then. */
    public final @Nullable Entry standIn() {
        return fallback;
    }

    /** Tells whether the entry that it landed with is too old for this waiter, who must read again. */
    public final boolean isTooOldFor(Waiter waiter, Entry entry) {
        // The store's reply may have been on its way for longer than the entry had left.
        boolean expired = entry.hasLifetime() && startedAt + (long) waiter.delay >= entry.deadline();
        return expired || (waiter.late && !valid);
    }
}
