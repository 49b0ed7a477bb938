package dev.larder.jcache;

import dev.larder.Cache;
import dev.larder.CacheEvent;
import dev.larder.Subscription;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.event.EventType;
import org.jspecify.annotations.Nullable;

/** The entry listeners of one cache. They hear of changes made through it, and of expiry in this node's memory. */
final class Listeners<K, V> {
    private final Cache<K, V> entries;
    private final Class<K> keyType;
    private final Copier copier;
    private final Executor executor;
    private final List<Registration<K, V>> registrations = new CopyOnWriteArrayList<>();
    private javax.cache.@Nullable Cache<K, V> source;

    /** Only while somebody listens, because a cache that reports removals writes more slowly. */
    private @Nullable Subscription expiries;

    Listeners(Cache<K, V> entries, Class<K> keyType, Copier copier, Executor executor) {
        this.entries = entries;
        this.keyType = keyType;
        this.copier = copier;
        this.executor = executor;
    }

    void speakFor(javax.cache.Cache<K, V> source) {
        this.source = source;
    }

    List<CacheEntryListenerConfiguration<K, V>> configurations() {
        return registrations.stream().map(each -> each.configuration).toList();
    }

    synchronized void add(CacheEntryListenerConfiguration<K, V> configuration) {
        if (configurations().contains(configuration)) {
            throw new IllegalArgumentException("This listener configuration is registered already");
        }
        registrations.add(new Registration<>(configuration, executor));
        watchExpiries();
    }

    synchronized void remove(CacheEntryListenerConfiguration<K, V> configuration) {
        for (Registration<K, V> registration : List.copyOf(registrations)) {
            if (registration.configuration.equals(configuration)) {
                registrations.remove(registration);
                registration.close();
            }
        }
        watchExpiries();
    }

    private void watchExpiries() {
        if (expiries == null && want(EventType.EXPIRED)) {
            expiries = entries.addListener(this::onRemoval, CacheEvent.Type.REMOVAL);
        } else if (expiries != null && !want(EventType.EXPIRED)) {
            expiries.close();
            expiries = null;
        }
    }

    private void onRemoval(CacheEvent<K, V> event) {
        K key = event.key();
        V value = event.value();
        if (event.cause() == CacheEvent.Cause.EXPIRED && key != null && value != null) {
            tell(EventType.EXPIRED, CollectionKeys.restore(key, keyType), value, value);
        }
    }

    boolean isEmpty() {
        return registrations.isEmpty();
    }

    boolean want(EventType type) {
        return !isEmpty() && registrations.stream().anyMatch(each -> each.wants(type));
    }

    /** Tells every listener, and then throws what the first synchronous one threw. */
    void tell(EventType type, K key, V value, @Nullable V oldValue) {
        if (!want(type)) {
            return;
        }
        EntryEvent<K, V> event = new EntryEvent<>(
                Objects.requireNonNull(source),
                type,
                copier.copy(key),
                copier.copy(value),
                copier.copyOrNull(oldValue));
        Failures failures = new Failures();
        registrations.forEach(registration -> failures.during(() -> registration.accept(event)));
        failures.throwFirst();
    }

    synchronized void close() {
        configurations().forEach(this::remove);
    }
}
