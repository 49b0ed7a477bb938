package dev.larder.core.options;

import dev.larder.CacheBuilder;
import dev.larder.Expiry;
import dev.larder.Interceptor;
import dev.larder.RetryPolicy;
import dev.larder.Tiers;
import dev.larder.TypeToken;
import dev.larder.core.store.UriStore;
import dev.larder.core.support.Checks;
import dev.larder.internal.LanguageGuards;
import dev.larder.spi.Codec;
import dev.larder.spi.EvictionPolicy;
import dev.larder.spi.KeyStrategy;
import dev.larder.spi.StoreFactory;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.ToIntBiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the builder of a cache has collected; the methods of {@link CacheBuilder} explain the fields.
 *
 * @param <K> the type of keys
 * @param <V> the type of values
 */
@SuppressWarnings("unchecked") // the engine deals in plain objects, and this class is where functions lose their types
public abstract class CacheOptions<K, V extends @Nullable Object>
        implements CacheBuilder<K, V>, LanguageGuards, Cloneable {
    /** The largest bound on a stored value that can be set. */
    public static final int MAX_VALUE_BYTES = 256 << 20;

    /** The name of a policy that was given as an object. */
    public static final String CUSTOM = "custom";

    public final String name;
    public final TypeToken<K> keyType;
    public final TypeToken<V> valueType;
    public boolean enabled = true;
    public long bound = 10_000;
    public @Nullable ToIntBiFunction<Object, @Nullable Object> weigher;
    public String evictionName = "adaptive";
    public @Nullable Supplier<? extends EvictionPolicy> evictionPolicy;
    public boolean weakKeys;
    public @Nullable Duration ttl;
    public String expiryName = "fixed";
    public @Nullable Expiry<Object, @Nullable Object> expiry;
    public double jitter;
    public boolean backgroundExpiry = true;
    public Duration refreshAfter = Duration.ZERO;
    public Duration staleIfError = Duration.ZERO;
    public Duration softTimeout = Duration.ZERO;
    public Duration timeout = Duration.ZERO;
    public @Nullable RetryPolicy retry;
    public @Nullable BiPredicate<Object, @Nullable Object> storeIf;
    public Duration failureTtl = Duration.ZERO;
    public Predicate<? super Throwable> failureIf = failure -> true;
    public @Nullable BiFunction<Object, @Nullable Object, Collection<String>> tags;
    public boolean copyOnRead;
    public @Nullable UnaryOperator<Object> copier;
    public List<Interceptor> interceptors = List.of();
    public Tiers tiers = Tiers.MEMORY_AND_STORE;
    public List<StoreFactory> stores;
    public @Nullable String codecName;
    public @Nullable Codec<Object> codec;
    public int schemaVersion;
    public int maxValueBytes = 8 << 20;
    public boolean strict;
    public int compressAbove;
    public boolean trackDependencies;
    public double auditShare;
    public String keyStrategyName = "readable";
    public @Nullable KeyStrategy keyStrategy;
    public @Nullable Predicate<@Nullable Object> keepOnly;
    public @Nullable Predicate<@Nullable Object> readOnly;
    public Supplier<List<Class<?>>> keyParts = List::of;

    /** Starts with the defaults. */
    protected CacheOptions(String name, TypeToken<K> keyType, TypeToken<V> valueType, List<StoreFactory> stores) {
        Checks.require(
                !Checks.atMost("cache name", name, 1024).isBlank(), () -> "A cache needs a name that is not blank");
        this.name = name;
        this.keyType = Objects.requireNonNull(keyType, "keyType");
        this.valueType = Objects.requireNonNull(valueType, "valueType");
        this.stores = stores;
    }

    /** Every field is immutable, so a shallow copy is a whole one. */
    public CacheOptions<K, V> copy() {
        try {
            return (CacheOptions<K, V>) super.clone();
        } catch (CloneNotSupportedException e) {
            throw new AssertionError(e);
        }
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public CacheBuilder<K, V> enabled(boolean enabled) {
        this.enabled = enabled;
        return this;
    }

    @Override
    public CacheBuilder<K, V> maxSize(long entries) {
        Checks.require(
                entries >= 0,
                () -> "maxSize must be zero or more, not " + entries + ". For no bound, call unbounded().");
        bound = entries;
        weigher = null;
        return this;
    }

    @Override
    public CacheBuilder<K, V> maxWeight(long weight, ToIntBiFunction<? super K, ? super V> weigher) {
        Checks.require(
                weight >= 0,
                () -> "maxWeight must be zero or more, not " + weight + ". For no bound, call unbounded().");
        this.bound = weight;
        this.weigher = (ToIntBiFunction<Object, @Nullable Object>) Objects.requireNonNull(weigher, "weigher");
        return this;
    }

    @Override
    public CacheBuilder<K, V> unbounded() {
        return maxSize(Long.MAX_VALUE);
    }

    @Override
    public CacheBuilder<K, V> eviction(String name) {
        evictionName = name.toLowerCase(Locale.ROOT);
        evictionPolicy = null;
        return this;
    }

    @Override
    public CacheBuilder<K, V> eviction(Supplier<? extends EvictionPolicy> policy) {
        evictionName = CUSTOM;
        evictionPolicy = Objects.requireNonNull(policy, "policy");
        return this;
    }

    @Override
    public CacheBuilder<K, V> weakKeys() {
        weakKeys = true;
        return this;
    }

    @Override
    public CacheBuilder<K, V> ttl(Duration ttl) {
        this.ttl = Checks.nonNegative("ttl", ttl);
        return expiry(expiryName);
    }

    @Override
    public CacheBuilder<K, V> expiry(String name) {
        expiryName = name.toLowerCase(Locale.ROOT);
        expiry = null;
        return this;
    }

    @Override
    public CacheBuilder<K, V> expiry(Expiry<? super K, ? super V> expiry) {
        this.expiry = (Expiry<Object, @Nullable Object>) Objects.requireNonNull(expiry, "expiry");
        return this;
    }

    @Override
    public CacheBuilder<K, V> jitter(double fraction) {
        Checks.require(
                fraction >= 0 && fraction < 1,
                () -> "jitter is a fraction from 0 to below 1, such as 0.1, not " + fraction);
        jitter = fraction;
        return this;
    }

    @Override
    public CacheBuilder<K, V> backgroundExpiry(boolean enabled) {
        backgroundExpiry = enabled;
        return this;
    }

    @Override
    public CacheBuilder<K, V> refreshAfter(Duration age) {
        refreshAfter = Checks.nonNegative("refreshAfter", age);
        return this;
    }

    @Override
    public CacheBuilder<K, V> staleIfError(Duration window) {
        staleIfError = Checks.nonNegative("staleIfError", window);
        return this;
    }

    @Override
    public CacheBuilder<K, V> softTimeout(Duration timeout) {
        softTimeout = Checks.nonNegative("softTimeout", timeout);
        return this;
    }

    @Override
    public CacheBuilder<K, V> timeout(Duration timeout) {
        this.timeout = Checks.nonNegative("timeout", timeout);
        return this;
    }

    @Override
    public CacheBuilder<K, V> retry(RetryPolicy policy) {
        retry = Objects.requireNonNull(policy, "policy");
        return this;
    }

    @Override
    public CacheBuilder<K, V> storeIf(BiPredicate<? super K, ? super V> condition) {
        storeIf = (BiPredicate<Object, @Nullable Object>) Objects.requireNonNull(condition, "condition");
        return this;
    }

    @Override
    public CacheBuilder<K, V> cacheFailures(Duration ttl, Predicate<? super Throwable> condition) {
        failureTtl = Checks.nonNegative("cacheFailures", ttl);
        failureIf = Objects.requireNonNull(condition, "condition");
        return this;
    }

    @Override
    public CacheBuilder<K, V> tags(BiFunction<? super K, ? super V, ? extends Collection<String>> tags) {
        this.tags = (BiFunction<Object, @Nullable Object, Collection<String>>) Objects.requireNonNull(tags, "tags");
        return this;
    }

    @Override
    public CacheBuilder<K, V> copyOnRead() {
        copyOnRead = true;
        copier = null;
        return this;
    }

    @Override
    public CacheBuilder<K, V> copyOnRead(UnaryOperator<V> copier) {
        this.copyOnRead = true;
        this.copier = (UnaryOperator<Object>) Objects.requireNonNull(copier, "copier");
        return this;
    }

    @Override
    public CacheBuilder<K, V> interceptor(Interceptor interceptor) {
        interceptors = Stream.concat(
                        interceptors.stream(), Stream.of(Objects.requireNonNull(interceptor, "interceptor")))
                .toList();
        return this;
    }

    @Override
    public CacheBuilder<K, V> tiers(Tiers tiers) {
        this.tiers = Objects.requireNonNull(tiers, "tiers");
        return this;
    }

    @Override
    public CacheBuilder<K, V> store(String... uris) {
        return store(UriStore.of(uris));
    }

    @Override
    public CacheBuilder<K, V> store(StoreFactory... stores) {
        this.stores = List.of(stores);
        return this;
    }

    @Override
    public CacheBuilder<K, V> codec(String name) {
        codecName = Objects.requireNonNull(name, "name");
        codec = null;
        return this;
    }

    @Override
    public CacheBuilder<K, V> codec(Codec<V> codec) {
        this.codec = (Codec<Object>) Objects.requireNonNull(codec, "codec");
        return this;
    }

    @Override
    public CacheBuilder<K, V> schemaVersion(int version) {
        schemaVersion = version;
        return this;
    }

    @Override
    public CacheBuilder<K, V> maxValueBytes(int bytes) {
        Checks.require(
                bytes > 0 && bytes <= MAX_VALUE_BYTES,
                () -> "maxValueBytes must be between 1 and 268435456 (256 MiB), not " + bytes);
        maxValueBytes = bytes;
        return this;
    }

    @Override
    public CacheBuilder<K, V> strict(boolean strict) {
        this.strict = strict;
        return this;
    }

    @Override
    public CacheBuilder<K, V> compressAbove(int bytes) {
        Checks.require(bytes >= 0, () -> "compressAbove is a number of bytes, or 0 for no compression, not " + bytes);
        compressAbove = bytes;
        return this;
    }

    @Override
    public CacheBuilder<K, V> trackDependencies() {
        trackDependencies = true;
        return this;
    }

    @Override
    public CacheBuilder<K, V> audit(double share) {
        Checks.require(share >= 0 && share <= 1, () -> "audit is a share from 0 to 1, such as 0.01, not " + share);
        auditShare = share;
        return this;
    }

    @Override
    public CacheBuilder<K, V> keyStrategy(String name) {
        keyStrategyName = name.toLowerCase(Locale.ROOT);
        keyStrategy = null;
        return this;
    }

    @Override
    public CacheBuilder<K, V> keyStrategy(KeyStrategy strategy) {
        keyStrategyName = strategy.name();
        keyStrategy = strategy;
        return this;
    }

    @Override
    public CacheBuilder<K, V> keyText(Function<? super K, String> text) {
        Objects.requireNonNull(text, "text");
        return keyStrategy(key -> text.apply((K) key.value()));
    }

    @Override
    public void keepOnly(Predicate<@Nullable Object> test) {
        keepOnly = test;
    }

    @Override
    public void readOnly(Predicate<@Nullable Object> test) {
        readOnly = test;
    }

    @Override
    public void keyParts(Supplier<List<Class<?>>> types) {
        keyParts = types;
    }
}
