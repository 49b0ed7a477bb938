package dev.larder.core.derived;

import dev.larder.core.support.LabelIndex;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** Finds the derivations that a change covers. Used under the lock of {@link Dependencies}. */
final class DependencyIndex {
    /** The key of a dependency on a whole cache, and the tag of one whose tags are unknown. */
    private static final Object ANY = new Object();

    private record Edge(Derivation derivation, Dependency dependency) {}

    private record OfCache(LabelIndex<Edge> byKey, LabelIndex<Edge> byTag) {}

    private final Map<String, OfCache> byScope = new HashMap<>();

    void add(Derivation derivation, Dependency dependency) {
        Edge edge = new Edge(derivation, dependency);
        OfCache cache =
                byScope.computeIfAbsent(dependency.scope, scope -> new OfCache(new LabelIndex<>(), new LabelIndex<>()));
        forEachLabel(cache, dependency, (index, label) -> index.add(label, edge));
    }

    void remove(Derivation derivation, Dependency dependency) {
        Edge edge = new Edge(derivation, dependency);
        OfCache cache = byScope.get(dependency.scope);
        if (cache != null) {
            forEachLabel(cache, dependency, (index, label) -> index.remove(label, edge));
            if (cache.byKey().labels().isEmpty()) {
                byScope.remove(dependency.scope);
            }
        }
    }

    private static void forEachLabel(
            OfCache cache, Dependency dependency, BiConsumer<LabelIndex<Edge>, Object> action) {
        if (dependency.isWholeCache()) {
            action.accept(cache.byKey(), ANY);
        }
        if (dependency.id != null) {
            action.accept(cache.byKey(), dependency.id);
        }
        if (dependency.storeKey != null) {
            action.accept(cache.byKey(), dependency.storeKey);
        }
        for (Object tag : dependency.tags == null ? Set.of(ANY) : dependency.tags) {
            action.accept(cache.byTag(), tag);
        }
    }

    Set<Derivation> coveredBy(Change change) {
        Set<Derivation> covered = new HashSet<>();
        if (change.scope() == null) {
            byScope.values().forEach(cache -> collect(cache, change, covered));
        } else if (byScope.containsKey(change.scope())) {
            collect(byScope.get(change.scope()), change, covered);
        }
        return covered;
    }

    private static void collect(OfCache cache, Change change, Set<Derivation> covered) {
        String tag = change.target().tag();
        LabelIndex<Edge> index = tag != null ? cache.byTag() : cache.byKey();
        Consumer<Object> search = label -> {
            for (Edge edge : index.get(label)) {
                if (change.covers(edge.dependency())) {
                    covered.add(edge.derivation());
                }
            }
        };
        search.accept(ANY);
        if (tag != null) {
            search.accept(tag);
        } else {
            (change.target().filter() != null ? index.labels() : change.keys()).forEach(search);
        }
    }
}
