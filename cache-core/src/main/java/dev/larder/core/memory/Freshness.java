package dev.larder.core.memory;

import dev.larder.core.options.SharedSettings;
import dev.larder.core.store.StoreLink;
import dev.larder.core.support.Environment;
import dev.larder.spi.CacheClock;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One cache's rules of time: whether an entry may be served, is due for a refresh, or can stand in for a failed load. */
public final class Freshness {
    private final CacheClock clock;
    private final long origin;
    private final long refreshAfter;
    private final long grace;
    private final long maxStaleness;
    /** The links whose heartbeats vouch for all of memory: the cache's own, and those of the caches that it derives from. */
    private volatile StoreLink[] links = {};

    /** Whether an entry's deadline is all that time can change. */
    private volatile boolean onlyDeadlines;

    /** The link is null if the cache is local. */
    public Freshness(SharedSettings settings, Environment environment, @Nullable StoreLink link) {
        this.clock = environment.clock();
        this.origin = environment.origin();
        this.refreshAfter =
                settings.refreshAfter().isZero() ? Environment.NEVER : Environment.nanos(settings.refreshAfter());
        this.grace = Environment.nanos(settings.staleIfError());
        this.maxStaleness = environment.maxStaleness();
        this.onlyDeadlines = refreshAfter == Environment.NEVER;
        if (link != null) {
            relyOn(link);
        }
    }

    /** Trusts memory from now on only while this link hears heartbeats, too. */
    public synchronized void relyOn(StoreLink link) {
        if (!Arrays.asList(links).contains(link)) {
            StoreLink[] more = Arrays.copyOf(links, links.length + 1);
            more[links.length] = link;
            links = more;
            onlyDeadlines = false;
        }
    }

    /** Returns {@link Environment#now()}. */
    public long now() {
        return clock.nanoTime() - origin;
    }

    /** Tells whether the entry is fresh and not due for a refresh. It reads the clock only if that can matter. */
    public boolean needsNothing(Entry entry) {
        if (onlyDeadlines) {
            long deadline = entry.deadline();
            return deadline == Environment.NEVER || now() < deadline;
        }
        long now = now();
        return isFresh(entry, now) && !isDue(entry, now);
    }

    /** Tells whether what was current at the given time can be served, although an invalidation may be stuck outside. */
    public boolean trusts(long currentAt, long now) {
        return hearsHeartbeats(now) || now - currentAt < maxStaleness;
    }

    private boolean hearsHeartbeats(long now) {
        for (StoreLink link : links) {
            if (now >= link.trustedUntil()) {
                return false;
            }
        }
        return true;
    }

    /** Tells whether the entry may be served. */
    public boolean isFresh(Entry entry, long now) {
        return now < entry.deadline() && (hearsHeartbeats(now) || now - entry.extras.currentAt() < maxStaleness);
    }

    /** Tells whether the cache refreshes entries ahead of their expiry. */
    public boolean refreshesAhead() {
        return refreshAfter != Environment.NEVER;
    }

    /** Tells whether a read of the entry should refresh it. */
    public boolean isDue(Entry entry, long now) {
        return now - entry.writtenAt() >= refreshAfter;
    }

    /** Tells whether the entry may be served in place of a load that fails or is slow. */
    public boolean canStandIn(Entry entry, long now) {
        return grace > 0 && !entry.failed && now < freedAt(entry) && trusts(entry.extras.currentAt(), now);
    }

    /** Returns when the entry is of no more use. */
    public long freedAt(Entry entry) {
        return Entry.after(entry.deadline(), entry.failed ? 0 : grace);
    }
}
