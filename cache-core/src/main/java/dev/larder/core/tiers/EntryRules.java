package dev.larder.core.tiers;

import static dev.larder.core.support.Casts.typed;

import dev.larder.Expiry;
import dev.larder.LoadCycleException;
import dev.larder.Tiers;
import dev.larder.core.derived.Derivation;
import dev.larder.core.keys.CacheKey;
import dev.larder.core.keys.KeyText;
import dev.larder.core.memory.Entry;
import dev.larder.core.memory.Extras;
import dev.larder.core.options.CacheOptions;
import dev.larder.core.options.SharedSettings;
import dev.larder.core.providers.Providers;
import dev.larder.core.support.Checks;
import dev.larder.core.support.Environment;
import dev.larder.spi.CacheClock;
import dev.larder.spi.Codec;
import dev.larder.spi.ExpiryProvider;
import java.time.Duration;
import java.util.Collection;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The functions of one declaration or view, which decide what becomes of the values that pass through it. */
public final class EntryRules {
    private static final int MAX_TAGS = 256;

    private final CacheOptions<?, ?> options;
    private final CacheClock clock;
    private final Expiry<Object, @Nullable Object> expiry;
    private final Expiry.@Nullable Slide<Object, @Nullable Object> slide;
    private final long throttle;
    private final @Nullable Codec<Object> codec;

    /** The options must not change afterwards. */
    public EntryRules(CacheOptions<?, ?> options, SharedSettings shared, Providers providers, CacheClock clock) {
        this.options = options;
        this.clock = clock;
        this.expiry = options.expiry != null
                ? options.expiry
                : providers
                        .named(ExpiryProvider.class, ExpiryProvider::name, options.expiryName)
                        .<Object, @Nullable Object>create(options.ttl == null ? Expiry.FOREVER : options.ttl);
        this.slide = expiry.slide().orElse(null);
        this.throttle = slide == null ? 0 : Environment.nanos(expiry.throttle());
        boolean needsCodec =
                shared.storesValues() || (options.copyOnRead && options.copier == null) || options.auditShare > 0;
        this.codec = options.codec != null || !needsCodec ? options.codec : codecOf(options, shared, providers);
        if (codec != null) {
            Checks.atMost("codec's format", codec.format(), 255);
        }
    }

    @SuppressWarnings("unchecked")
    private static Codec<Object> codecOf(CacheOptions<?, ?> options, SharedSettings shared, Providers providers) {
        try {
            return (Codec<Object>) providers.codec(shared.valueType(), options.codecName);
        } catch (IllegalArgumentException refusal) {
            if (options.strict || options.codecName != null || shared.tiers() == Tiers.STORE_ONLY) {
                throw refusal;
            }
            return new MissingCodec(refusal);
        }
    }

    /** Errors, cycles and interrupts say nothing about the origin, so they are neither cached nor papered over. */
    public static boolean isOrdinary(Throwable failure) {
        return failure instanceof Exception
                && !(failure instanceof LoadCycleException)
                && !(failure instanceof InterruptedException);
    }

    /** Tells whether a hit returns the entry's value as it is, and changes nothing. */
    public boolean hasPlainHits() {
        return slide == null && !options.copyOnRead;
    }

    /** Tells whether reads move deadlines. */
    public boolean slides() {
        return slide != null;
    }

    boolean isStrict() {
        return options.strict;
    }

    /** Returns the codec of a cache that stores, copies or audits its values. */
    public Codec<Object> codec() {
        return Objects.requireNonNull(codec);
    }

    boolean canServe(@Nullable Object stored) {
        return options.readOnly == null || options.readOnly.test(stored);
    }

    /** Tells whether the value is a failure in disguise, such as a failed {@code Result} of Kotlin. */
    public boolean isFailure(@Nullable Object value) {
        return options.keepOnly != null && !options.keepOnly.test(value);
    }

    /**
     * Returns the entry of a value; one that is not to be stored has no lifetime.
     *
     * @param ttl if given, it overrides the policy
     * @param derivation what its load has read, if that was tracked
     */
    public Entry entry(
            CacheKey key,
            @Nullable Object value,
            @Nullable Duration ttl,
            long now,
            long loadNanos,
            long currentAt,
            @Nullable Derivation derivation) {
        long lifetime = 0;
        if (!isFailure(value) && (options.storeIf == null || options.storeIf.test(key.given(), value))) {
            lifetime = ttl != null
                    ? Environment.nanos(ttl)
                    : jittered(Objects.requireNonNull(
                            expiry.afterWrite(key.given(), typed(value), clock), "The expiry policy returned null"));
        }
        Extras extras = extras(key, value, tagsOf(key.given(), value), currentAt, now, derivation);
        return new Entry(key.id(), value, false, now, deadline(now, lifetime, derivation), loadNanos, extras);
    }

    /** A derived value does not outlive what it was derived from. */
    private static long deadline(long now, long lifetime, @Nullable Derivation derivation) {
        long own = Entry.after(now, lifetime);
        return derivation == null ? own : Math.max(now, Math.min(own, derivation.deadline()));
    }

    /** Returns for how many nanoseconds the failure is to be remembered, which may be none. */
    public long lifetimeOf(Throwable failure) {
        boolean remembered = !options.failureTtl.isZero()
                && isOrdinary(failure)
                && !(failure instanceof CancellationException)
                && options.failureIf.test(failure);
        return remembered ? Environment.nanos(options.failureTtl) : 0;
    }

    /** Returns the entry that remembers a failure. */
    public Entry failure(
            CacheKey key, Throwable failure, long now, long lifetime, long currentAt, @Nullable Derivation derivation) {
        Extras extras = new Extras(1, tagsOf(key.given(), null), key.storeKey(), currentAt, null, derivation);
        return new Entry(key.id(), failure, true, now, deadline(now, lifetime, derivation), 0, extras);
    }

    private long jittered(Duration ttl) {
        long nanos = Environment.nanos(ttl);
        return options.jitter == 0 || nanos == Environment.FOREVER
                ? nanos
                : nanos
                        - (long) (nanos
                                * options.jitter
                                * ThreadLocalRandom.current().nextDouble());
    }

    Extras extras(
            CacheKey key,
            @Nullable Object value,
            Set<String> tags,
            long currentAt,
            long writtenAt,
            @Nullable Derivation derivation) {
        int weight = options.weigher == null ? 1 : options.weigher.applyAsInt(key.given(), value);
        if (weight < 0) {
            throw new IllegalArgumentException("A weigher must return zero or more, not " + weight);
        }
        return weight <= 1 && tags.isEmpty() && key.storeKey() == null && throttle == 0 && !options.trackDependencies
                ? Extras.NONE
                : new Extras(
                        Math.max(1, weight),
                        tags,
                        key.storeKey(),
                        currentAt,
                        throttle == 0 ? null : new AtomicLong(writtenAt),
                        derivation);
    }

    @SuppressWarnings("CatchingUnchecked") // see CacheBuilder.tags
    private Set<String> tagsOf(Object key, @Nullable Object value) {
        if (options.tags == null) {
            return Set.of();
        }
        Collection<String> tags;
        try {
            tags = options.tags.apply(key, value);
        } catch (NullPointerException e) {
            if (value != null) {
                throw e;
            }
            return Set.of();
        }
        Objects.requireNonNull(tags, "A tags function returned null; return an empty set for no tags");
        Checks.require(
                tags.size() <= MAX_TAGS,
                () -> "An entry may have " + MAX_TAGS + " tags, and this one has " + tags.size()
                        + ". Use broader tags.");
        return tags.stream().map(KeyText::tag).collect(Collectors.toUnmodifiableSet());
    }

    /** Moves the deadline of an entry that was read, and tells whether it did. */
    boolean slide(Object key, Entry entry, long now) {
        if (slide == null) {
            return false;
        }
        entry.forbidOverwrites(); // or the next value could get the life that this one has earned
        long deadline = entry.deadline();
        if (entry.failed || deadline == Environment.NEVER || deadline <= now) {
            return false;
        }
        AtomicLong slidAt = entry.extras.slidAt();
        long last = slidAt == null ? 0 : slidAt.get();
        if (slidAt != null && (now - last < throttle || !slidAt.compareAndSet(last, now))) {
            return false;
        }
        long remaining =
                Environment.nanos(slide.afterRead(key, typed(entry.value()), Duration.ofNanos(deadline - now)));
        return entry.extendTo(deadline(now, remaining, entry.extras.derivation()));
    }

    /** Returns what a caller is given of a value, and what the cache keeps of one that a caller gave. */
    public @Nullable Object copy(@Nullable Object value, ValueWarnings warnings) {
        if (value == null || !options.copyOnRead) {
            return value;
        } else if (options.copier != null) {
            return options.copier.apply(value);
        } else if (isFailure(value)) {
            return value;
        }
        try {
            return codec().decode(codec().encode(value, CacheOptions.MAX_VALUE_BYTES));
        } catch (Exception | StackOverflowError e) {
            String fate = "its callers share one object unless copyOnRead is given a function";
            warnings.cannot("copy", value, e, fate, options.strict);
            return value;
        }
    }
}
