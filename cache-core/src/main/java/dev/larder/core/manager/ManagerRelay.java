package dev.larder.core.manager;

import dev.larder.Delivery;
import dev.larder.core.cache.CacheParts;
import dev.larder.core.keys.KeySpace;
import dev.larder.core.keys.Selector;
import dev.larder.core.keys.Target;
import dev.larder.core.store.StoreLink;
import dev.larder.core.store.StoreLinks;
import dev.larder.core.support.Futures;
import dev.larder.core.support.Log;
import dev.larder.core.tiers.Invalidations;
import dev.larder.internal.Relay;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;

/** Turns invalidations that arrive as text into selectors, and takes those through the stores and memory. */
record ManagerRelay(CacheRegistry registry, StoreLinks links) implements Relay {
    // Tells a key's stored text from a plain id that a script has written, which would match no entry.
    private static final String KEY_MARK = "k1.";
    private static final Pattern KEY = Pattern.compile(Pattern.quote(KEY_MARK) + "[^{}\\p{Cc}]{0,300}");

    /** A link sends a list one selector at a time. Several lists hide the network's delay without flooding a store. */
    private static final int LANES = 8;

    @Override
    public List<Change> changesOf(String cache, List<Object> keys) {
        CacheParts declared = registry.partsOf(cache);
        if (declared != null) {
            declared.keys().keys(keys); // rejects a key of the wrong type
        }
        KeySpace names = registry.namesOf(cache);
        return KeyNames.namesOf(names, keys)
                .map(all -> all.stream()
                        .map(name -> new Change(
                                null,
                                cache,
                                KEY_MARK + name.substring(names.scope().length())))
                        .toList())
                .orElse(List.of(new Change(null, cache, null)));
    }

    @Override
    public List<Store> stores() {
        return links.all().stream()
                .<Store>map(link -> new RelayStore(link, registry.namespaceScope()))
                .toList();
    }

    @Override
    public Set<Store> apply(List<Change> changes, List<Store> stores) {
        registry.ensureOpen();
        List<Selector> selectors = selectorsOf(changes);
        Map<Store, CompletableFuture<List<Delivery>>> deliveries = new HashMap<>();
        for (Store store : stores) {
            deliveries.put(store, send(selectors, ((RelayStore) store).link()));
        }
        for (Store other : stores()) {
            if (!stores.contains(other)) {
                // Memory would be refilled from a chain's copies until the other node's message arrives.
                selectors.forEach(((RelayStore) other).link()::eraseCopies);
            }
        }
        Set<Store> done = new HashSet<>();
        deliveries.forEach((store, lanes) -> {
            if (!lanes.join().contains(Delivery.PENDING)) {
                done.add(store);
            }
        });
        selectors.forEach(this::applyHere);
        return done;
    }

    @Override
    public boolean isClosed() {
        return registry.isClosed();
    }

    private List<Selector> selectorsOf(List<Change> changes) {
        if (changes.contains(Change.EVERYTHING)) {
            return List.of(Selector.all(registry.namespaceScope()));
        }
        Set<Selector> selectors = new LinkedHashSet<>();
        Map<String, List<String>> keysByScope = new HashMap<>();
        for (Change change : new LinkedHashSet<>(changes)) {
            String cache = change.cache();
            String tag = change.tag();
            String key = change.key();
            try {
                String scope = cache == null
                        ? registry.namespaceScope()
                        : registry.namesOf(cache).scope();
                if (tag != null) {
                    selectors.add(Selector.tag(scope, tag));
                } else if (cache != null && key != null && KEY.matcher(key).matches()) {
                    keysByScope
                            .computeIfAbsent(scope, first -> new ArrayList<>())
                            .add(scope + key.substring(KEY_MARK.length()));
                } else {
                    selectors.add(Selector.all(scope));
                }
            } catch (IllegalArgumentException e) {
                Log.LOGGER.log(
                        System.Logger.Level.WARNING,
                        () -> "Skipping an invalidation that no entry can match. " + e.getMessage());
            }
        }
        keysByScope.forEach((scope, keys) -> selectors.addAll(Selector.keys(scope, keys)));
        return List.copyOf(selectors);
    }

    private CompletableFuture<List<Delivery>> send(List<Selector> selectors, StoreLink link) {
        for (Selector selector : selectors) {
            List<Invalidations> linked = within(selector).stream()
                    .map(CacheParts::invalidations)
                    .filter(cache -> cache.travelBy(link))
                    .toList();
            if (!linked.isEmpty()) {
                Invalidations.hide(linked, Target.of(selector));
            }
        }
        return Futures.all(Futures.batches(selectors, selectors.size() / LANES + 1).stream()
                .map(link::invalidate)
                .toList());
    }

    private void applyHere(Selector selector) {
        List<CacheParts> caches = within(selector);
        Target target = selector.kind() == Selector.Kind.KEYS && !caches.isEmpty()
                ? KeyNames.targetOf(selector, caches.get(0).keys(), registry.namesOf(caches.get(0)))
                : Target.of(selector);
        registry.applyHere(caches.stream().map(CacheParts::invalidations).toList(), selector.scope(), target, null);
    }

    private List<CacheParts> within(Selector selector) {
        return List.copyOf(registry.within(selector.scope()));
    }
}
