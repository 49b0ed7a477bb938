package dev.larder.core.store;

import dev.larder.core.keys.Selector;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** The invalidations that wait for the store. All of them remove, so their order is free. Guarded by its link. */
final class Outbox {
    static final int MAX_TEXTS = 10_000;
    private static final int REPLAY_BATCH = 64;

    private final String namespaceScope;
    private final Set<Selector> waiting = new LinkedHashSet<>();
    private List<Selector> replaying = List.of();
    private int texts;

    Outbox(String namespaceScope) {
        this.namespaceScope = namespaceScope;
    }

    void add(Selector selector) {
        if (waiting.contains(Selector.all(selector.scope())) || !waiting.add(selector)) {
            return;
        }
        texts += selector.texts().size();
        if (texts > MAX_TEXTS) {
            collapse();
        }
    }

    /** Clearing a cache covers whatever was queued for it. */
    private void collapse() {
        Set<String> scopes = waiting.stream().map(Selector::scope).collect(Collectors.toSet());
        waiting.clear();
        (scopes.size() > MAX_TEXTS / 2 ? Set.of(namespaceScope) : scopes)
                .forEach(scope -> waiting.add(Selector.all(scope)));
        texts = waiting.size();
    }

    /** Takes the next batch out, so that an equal invalidation made during its replay is queued anew. */
    List<Selector> startReplay() {
        replaying = waiting.stream().limit(REPLAY_BATCH).toList();
        for (Selector selector : replaying) {
            waiting.remove(selector);
            texts -= selector.texts().size();
        }
        return replaying;
    }

    void endReplay(boolean delivered) {
        if (!delivered) {
            replaying.forEach(this::add);
        }
        replaying = List.of();
    }

    int size() {
        return waiting.size() + replaying.size();
    }
}
