package dev.larder.jcache;

import dev.larder.Cache;
import dev.larder.CacheBuilder;
import dev.larder.CacheEntry;
import dev.larder.Expiry;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import javax.cache.expiry.AccessedExpiryPolicy;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.expiry.EternalExpiryPolicy;
import javax.cache.expiry.ExpiryPolicy;
import javax.cache.expiry.ModifiedExpiryPolicy;
import javax.cache.expiry.TouchedExpiryPolicy;
import org.jspecify.annotations.Nullable;

/**
 * An {@link ExpiryPolicy} in Larder's terms. The eternal policy is JCache's default, so it leaves lifetimes to the
 * settings. A setting for this very cache overrides any policy, as it does any declaration.
 */
final class Lifetimes {
    private final ExpiryPolicy policy;
    private final InstantSource clock;
    private final boolean readsMatter;
    private final boolean readsMayShorten;
    private boolean inForce;

    Lifetimes(ExpiryPolicy policy, InstantSource clock) {
        this.policy = policy;
        this.clock = clock;
        this.readsMatter = !(policy instanceof EternalExpiryPolicy
                || policy instanceof CreatedExpiryPolicy
                || policy instanceof ModifiedExpiryPolicy);
        this.readsMayShorten =
                readsMatter && !(policy instanceof AccessedExpiryPolicy || policy instanceof TouchedExpiryPolicy);
    }

    /** Builds the cache, with the policy if that has a say. */
    <K, V> Cache<K, V> declare(CacheBuilder<K, V> builder) {
        if (policy instanceof EternalExpiryPolicy) {
            return builder.build();
        }
        Cache<K, V> cache = builder.expiry(expiry(key -> null)).build();
        inForce = cache.settings().expiry().equals("custom");
        return cache;
    }

    /** Returns a view whose loads count as updates of the entries that the function gives. */
    <K, V> Cache<K, V> updating(Cache<K, V> cache, Function<K, @Nullable CacheEntry<V>> old) {
        return inForce ? cache.with(view -> view.expiry(expiry(old))) : cache;
    }

    private <K, V> Expiry<K, V> expiry(Function<K, @Nullable CacheEntry<V>> old) {
        Expiry<K, V> afterWrites = Expiry.computed((key, value) -> afterWrite(old.apply(key)));
        return readsMatter
                ? afterWrites.slidingWith((key, value, left) -> Objects.requireNonNullElse(afterRead(), left))
                : afterWrites;
    }

    /** Tells whether the policy decides lifetimes, and not the settings. */
    boolean inForce() {
        return inForce;
    }

    /** Returns the lifetime of a value that replaces this entry, or none. */
    Duration afterWrite(@Nullable CacheEntry<?> old) {
        return old == null
                ? Objects.requireNonNullElse(ask(policy::getExpiryForCreation), Expiry.FOREVER)
                : Objects.requireNonNullElseGet(ask(policy::getExpiryForUpdate), () -> leftOf(old));
    }

    boolean readsMayShorten() {
        return inForce && readsMayShorten;
    }

    /** Returns the lifetime after a read if that is less than the entry has left. The engine only lengthens lives. */
    @Nullable
    Duration shortenedByRead(CacheEntry<?> entry) {
        Duration lifetime = readsMayShorten() ? afterRead() : null;
        return lifetime != null && lifetime.compareTo(leftOf(entry)) < 0 ? lifetime : null;
    }

    private @Nullable Duration afterRead() {
        return ask(policy::getExpiryForAccess);
    }

    private Duration leftOf(CacheEntry<?> entry) {
        return entry.deadline()
                .map(deadline -> Duration.between(clock.instant(), deadline))
                .map(left -> left.isNegative() ? Duration.ZERO : left)
                .orElse(Expiry.FOREVER);
    }

    private @Nullable Duration ask(Supplier<javax.cache.expiry.@Nullable Duration> question) {
        try {
            javax.cache.expiry.Duration answer = question.get();
            if (answer == null) {
                return null;
            }
            return answer.isEternal()
                    ? Expiry.FOREVER
                    : Duration.ofNanos(answer.getTimeUnit().toNanos(answer.getDurationAmount()));
        } catch (RuntimeException e) {
            Support.warn("The expiry policy " + policy.getClass().getName() + " failed, so its entry expires now", e);
            return Duration.ZERO;
        }
    }

    void close() {
        Support.close(policy);
    }
}
