package dev.larder.core.store;

import dev.larder.core.keys.Selector;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;

/**
 * The keys and tags that queued invalidations cover. It only grows, so a call that took it before asking the store can
 * judge the reply by it, whatever has been replayed meanwhile. Thread-safe.
 */
final class Coverage {
    private final Set<String> keys = ConcurrentHashMap.newKeySet();
    private final Map<Selector, Predicate<String>> ranges = new ConcurrentHashMap<>();
    private final Map<String, Set<String>> scopesByTag = new ConcurrentHashMap<>();

    void add(Selector selector) {
        switch (selector.kind()) {
            case KEYS -> keys.addAll(selector.texts());
            case PREFIX, PATTERN -> ranges.computeIfAbsent(selector, Selector::matcher);
            case TAG ->
                scopesByTag
                        .computeIfAbsent(selector.text(), tag -> ConcurrentHashMap.newKeySet())
                        .add(selector.scope());
        }
    }

    boolean covers(String key) {
        return keys.contains(key) || ranges.values().stream().anyMatch(range -> range.test(key));
    }

    boolean covers(String key, Set<String> tags) {
        return covers(key)
                || tags.stream()
                        .flatMap(tag -> scopesByTag.getOrDefault(tag, Set.of()).stream())
                        .anyMatch(key::startsWith);
    }

    /** Tells whether the stored value is covered, or one that it was derived from. */
    boolean covers(String key, byte[] envelope) {
        if (Derived.sourcesIn(envelope).stream().anyMatch(source -> covers(source.key(), source.tags()))) {
            return true;
        }
        return scopesByTag.isEmpty()
                ? covers(key)
                : covers(key, Envelope.parse(envelope).map(Envelope::tags).orElse(Set.of()));
    }
}
