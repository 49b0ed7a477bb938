package dev.larder.core.options;

import dev.larder.CacheSettings;
import dev.larder.Tiers;
import java.lang.reflect.Type;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Collectors;

/** The plain data of one declaration or view. */
public record ViewSettings(
        SharedSettings shared,
        Optional<Duration> ttl,
        String expiry,
        double jitter,
        Duration soft,
        Duration hard,
        double auditShare)
        implements CacheSettings {

    @Override
    public Type keyType() {
        return shared.keyType().type();
    }

    @Override
    public Type valueType() {
        return shared.valueType().type();
    }

    @Override
    public boolean enabled() {
        return shared.enabled();
    }

    @Override
    public OptionalLong maxSize() {
        return shared.weighted() || shared.bound() == Long.MAX_VALUE
                ? OptionalLong.empty()
                : OptionalLong.of(shared.bound());
    }

    @Override
    public OptionalLong maxWeight() {
        return shared.weighted() ? OptionalLong.of(shared.bound()) : OptionalLong.empty();
    }

    @Override
    public String eviction() {
        return shared.eviction();
    }

    @Override
    public boolean weakKeys() {
        return shared.weakKeys();
    }

    @Override
    public Optional<Duration> refreshAfter() {
        return unlessZero(shared.refreshAfter());
    }

    @Override
    public Optional<Duration> staleIfError() {
        return unlessZero(shared.staleIfError());
    }

    @Override
    public Optional<Duration> softTimeout() {
        return unlessZero(soft);
    }

    @Override
    public Optional<Duration> timeout() {
        return unlessZero(hard);
    }

    @Override
    public Tiers tiers() {
        return shared.tiers();
    }

    @Override
    public String keyStrategy() {
        return shared.keyStrategy();
    }

    @Override
    public int schemaVersion() {
        return shared.schemaVersion();
    }

    @Override
    public boolean tracksDependencies() {
        return shared.tracksDependencies();
    }

    private static Optional<Duration> unlessZero(Duration duration) {
        return duration.isZero() ? Optional.empty() : Optional.of(duration);
    }

    /** Returns the options by the names that users know. */
    public Map<String, Object> describe() {
        Map<String, Object> options = shared.describe();
        options.put("ttl", ttl.map(Duration::toString).orElse("none"));
        options.put("expiry", expiry);
        options.put("jitter", jitter);
        options.put("softTimeout", soft);
        options.put("timeout", hard);
        options.put("audit", auditShare);
        return options;
    }

    /** Names what differs. A store's description could hold a password, so it is never shown. */
    public static String differences(Map<String, Object> first, Map<String, Object> second) {
        return first.keySet().stream()
                .filter(option -> !Objects.equals(first.get(option), second.get(option)))
                .map(option -> option.equals("store")
                        ? "another store"
                        : option + " " + second.get(option) + " instead of " + first.get(option))
                .collect(Collectors.joining(", "));
    }

    @Override
    public String toString() {
        Map<String, Object> options = describe();
        options.remove("store");
        return options.toString();
    }
}
