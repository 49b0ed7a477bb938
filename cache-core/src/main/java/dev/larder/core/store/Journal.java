package dev.larder.core.store;

import dev.larder.core.keys.Selector;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The invalidations that a node has made or heard of, each with the last mark that the node had sent by then. Of the
 * older ones only the cache is remembered. Guarded by its {@link LossCheck}.
 */
final class Journal {
    static final int MAX_TEXTS = 10_000;
    private static final int MAX_SCOPES = 1_000;

    private final String namespaceScope;
    /** One text for each key, tag or pattern. A selector would keep its whole message, at several times the size. */
    private final Map<String, Long> recent = new LinkedHashMap<>();

    private final Map<String, Long> olderByScope = new HashMap<>();
    /** Boxed once for all its entries. */
    private Long lastMark = 0L;

    Journal(String namespaceScope) {
        this.namespaceScope = namespaceScope;
    }

    void add(Selector selector, long mark) {
        if (mark != lastMark) {
            lastMark = mark;
        }
        for (String text : selector.texts()) {
            String line = selector.kind() + "\n" + selector.scope() + "\n" + text;
            recent.remove(line);
            recent.put(line, lastMark);
        }
        for (Iterator<Map.Entry<String, Long>> oldest = recent.entrySet().iterator(); recent.size() > MAX_TEXTS; ) {
            Map.Entry<String, Long> forgotten = oldest.next();
            String scope = selectorOf(forgotten.getKey()).scope();
            boolean fits = olderByScope.size() < MAX_SCOPES || olderByScope.containsKey(scope);
            olderByScope.put(fits ? scope : namespaceScope, forgotten.getValue());
            oldest.remove();
        }
    }

    private static Selector selectorOf(String line) {
        String[] parts = line.split("\n", 3);
        return new Selector(Selector.Kind.valueOf(parts[0]), parts[1], List.of(parts[2]));
    }

    /**
     * Returns invalidations that cover all which a store with this mark may lack.
     *
     * @param limit the number of keys, tags and patterns above which whole caches are cleared instead
     */
    List<Selector> since(long mark, int limit) {
        Set<String> cleared = new LinkedHashSet<>();
        olderByScope.forEach((scope, at) -> {
            if (at >= mark) {
                cleared.add(scope);
            }
        });
        List<Selector> missing = recent.entrySet().stream()
                .filter(entry -> entry.getValue() >= mark)
                .map(entry -> selectorOf(entry.getKey()))
                .toList();
        if (missing.size() > limit) {
            missing.forEach(selector -> cleared.add(selector.scope()));
        }
        List<Selector> repairs =
                new ArrayList<>(cleared.stream().map(Selector::all).toList());
        Map<String, List<String>> keysByScope = new LinkedHashMap<>();
        for (Selector selector : missing) {
            if (cleared.contains(selector.scope())) {
                continue;
            }
            if (selector.kind() == Selector.Kind.KEYS) {
                keysByScope
                        .computeIfAbsent(selector.scope(), scope -> new ArrayList<>())
                        .addAll(selector.texts());
            } else {
                repairs.add(selector);
            }
        }
        keysByScope.forEach((scope, keys) -> repairs.addAll(Selector.keys(scope, keys)));
        return repairs;
    }
}
