package dev.larder.core.keys;

import dev.larder.CompositeKey;
import dev.larder.TypeToken;
import dev.larder.core.keys.KeyShapes.Shape;
import dev.larder.core.support.Checks;
import dev.larder.core.support.Log;
import dev.larder.internal.KeySnapshot;
import dev.larder.spi.KeyStrategy;
import dev.larder.spi.KeyStrategy.Keeps;
import java.lang.ref.ReferenceQueue;
import java.lang.reflect.Modifier;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The keys of one cache. A caller's key has an id in memory, which is the key itself unless it could change or is weak,
 * and, in a cache with a store, a store key. Thread-safe.
 */
public final class KeySpace {
    private final String name;
    private final String scope;
    private final Class<?> keyType;
    private final boolean keysAreIds;
    private final @Nullable ReferenceQueue<Object> collected;
    private final KeyShapes shapes;
    private final KeyWarnings warnings;

    /** What names keys in the store, if there is one. */
    private final @Nullable KeyStrategy strategy;

    /** A strategy of the application's, which decides in memory too which keys are the same. */
    private final @Nullable KeyStrategy sameness;

    /** A cache is shared if it has a store, and strict if a key that cannot be named there is an error. */
    public KeySpace(
            String namespace,
            String name,
            Class<?> keyType,
            boolean weak,
            KeyShapes shapes,
            KeyStrategy strategy,
            boolean shared,
            boolean strict) {
        this.name = name;
        this.scope = namespace + ":" + KeyText.shorten(KeyText.escape(name).replace(":", "%003a")) + ":";
        this.keyType = keyType;
        this.sameness =
                weak || strategy instanceof KeyStrategies.Canonical || strategy.keeps() == Keeps.TEXT ? null : strategy;
        this.keysAreIds =
                !weak && sameness == null && Modifier.isFinal(keyType.getModifiers()) && !KeySnapshot.copies(keyType);
        this.collected = weak ? new ReferenceQueue<>() : null;
        this.shapes = shapes;
        this.warnings = new KeyWarnings(name, strict);
        this.strategy = shared ? strategy : null;
        check(keyType);
    }

    /** Throws if no instance of the class could be a key, or a part of one, in this cache. */
    public void check(Class<?> type) {
        if (strategy instanceof KeyStrategies.Canonical) {
            new CanonicalText(shapes, false).check(type, new HashSet<>());
        }
    }

    /**
     * Tells whether the store key is a coarse one, which stands for many keys that have no name of their own. Nothing
     * is stored under it, but their invalidations travel by it.
     */
    public static boolean isLocal(String storeKey) {
        return storeKey.contains(CanonicalText.UNNAMED);
    }

    /** Returns the scope of the cache that a store key belongs to. */
    public static String scopeOf(String storeKey) {
        return storeKey.substring(0, storeKey.indexOf(':', storeKey.indexOf(':') + 1) + 1);
    }

    /** Returns what all store keys of the cache start with. */
    public String scope() {
        return scope;
    }

    /** Returns the id under which memory finds the key. */
    public Object idOf(Object key) {
        Objects.requireNonNull(key, "A key cannot be null. Wrap it, as in CompositeKey.of(key).");
        if (keysAreIds) {
            return key;
        }
        return collected != null
                ? new WeakId(key, collected)
                : sameness != null ? namedIdOf(key, sameness) : snapshotOf(key);
    }

    private static Object snapshotOf(Object key) {
        return Objects.requireNonNull(KeySnapshot.of(key));
    }

    private Object namedIdOf(Object key, KeyStrategy own) {
        requireType(key);
        CanonicalText canonical = new CanonicalText(shapes, true);
        String text = encode(own, key, each -> canonical.of(key, each));
        return canonical.problem() == null ? new NamedId(text, snapshotOf(key)) : snapshotOf(key);
    }

    /** Returns an id that equals the key's, and stays as it is when the caller changes a bean in the key. */
    @SuppressWarnings("ReferenceEquality")
    public Object lastingIdOf(Object key, Object id) {
        Object copy = collected != null || key instanceof String || key instanceof Long ? key : shapes.copier.copy(key);
        if (copy == key) {
            return id;
        }
        Object lasting = idOf(copy);
        return lasting.equals(id) && lasting.hashCode() == id.hashCode() ? lasting : id;
    }

    /** Returns the key of an id, or null if it was collected. */
    public @Nullable Object keyOf(Object id) {
        return id instanceof WeakId weak
                ? weak.get()
                : KeySnapshot.restore(id instanceof NamedId named ? named.key() : id);
    }

    /** Returns the id of a weak key that has been collected, if there is one. */
    public @Nullable Object pollCollected() {
        return collected == null ? null : collected.poll();
    }

    /** Returns the store key, or null in a cache without a store. Rejects a key of the wrong type in both. */
    public @Nullable String storeKeyOf(Object key) {
        if (key.getClass() != keyType && sameness == null) {
            warnings.used(key);
        }
        return nameOf(key);
    }

    private @Nullable String nameOf(Object key) {
        requireType(key);
        if (strategy == null) {
            return null;
        }
        // Spring's other caches take any object among the arguments of a call, and only never find it again.
        CanonicalText canonical = new CanonicalText(shapes, keyType == Object.class && key instanceof CompositeKey);
        String text = encode(strategy, key, each -> canonical.of(key, each));
        String problem = canonical.problem();
        if (problem == null) {
            return scope + KeyText.shorten(text);
        }
        warnings.unnamed(problem);
        return scope + KeyText.coarsen(text);
    }

    private void requireType(Object key) {
        if (!keyType.isInstance(key)) {
            throw new IllegalArgumentException(
                    "The keys of cache \"" + Log.show(name) + "\" are of " + keyType.getName() + ", but this one is a "
                            + key.getClass().getName() + ". Convert it first.");
        }
    }

    private static String encode(KeyStrategy strategy, Object key, Function<UnaryOperator<String>, String> text) {
        String encoded =
                Objects.requireNonNull(strategy.encode(new StrategyKey(key, text)), "The key strategy returned null");
        return strategy.keeps() == Keeps.NOTHING ? KeyText.escape(encoded) : encoded;
    }

    /** Returns the invalidation of the whole cache. */
    public Invalidation all() {
        return Invalidation.of(Selector.all(scope));
    }

    /** Returns the invalidation of a tag. */
    public Invalidation tag(String tag) {
        return Invalidation.of(Selector.tag(scope, tag));
    }

    /** Returns the invalidation of these keys. */
    public Invalidation keys(Iterable<?> keys) {
        List<Object> ids = new ArrayList<>();
        List<String> storeKeys = new ArrayList<>();
        for (Object key : keys) {
            ids.add(idOf(key));
            String storeKey = nameOf(key);
            if (storeKey != null) {
                storeKeys.add(storeKey);
            }
        }
        warnings.invalidated(ids);
        return new Invalidation(new Target(ids, storeKeys, null, null), Selector.keys(scope, storeKeys));
    }

    /** Returns the invalidation of the string keys with this prefix. */
    public Invalidation prefix(String prefix) {
        Objects.requireNonNull(prefix, "prefix");
        requireStrings("prefix");
        if (strategy == null) {
            String start = sameness == null ? "" : startOfNames(sameness, prefix);
            return strings(key -> key.startsWith(prefix), text -> !start.isEmpty() && text.startsWith(start));
        }
        return strategy.keeps() == Keeps.TEXT
                ? byPrefix(Selector.stringPrefix(prefix))
                : atLeast("prefix", strategy, startOfNames(strategy, prefix));
    }

    /** Returns the invalidation of the string keys that match this glob. */
    public Invalidation pattern(String pattern) {
        Glob glob = new Glob(pattern);
        requireStrings("pattern");
        if (strategy == null) {
            return strings(glob::matches, sameness == null ? text -> false : patternOfNames(sameness, pattern));
        }
        return strategy.keeps() == Keeps.TEXT
                ? Invalidation.of(new Selector(Selector.Kind.PATTERN, scope, List.of(KeyText.escape(pattern))))
                : atLeast("pattern", strategy, startOfNames(strategy, glob.prefix()));
    }

    private void requireStrings(String what) {
        if (!keyType.isAssignableFrom(String.class)) {
            throw unsupported(
                    what, "its keys are of " + keyType.getName() + ", not strings. Use invalidateLeading or tags");
        }
    }

    /** Tests the names too, because an entry has only one of the spellings that the strategy takes for the same key. */
    private Invalidation strings(Predicate<String> keyTest, Predicate<String> nameTest) {
        return new Invalidation(
                Target.where((id, storeKey) -> keyOf(id) instanceof String key
                        && (keyTest.test(key) || (id instanceof NamedId named && nameTest.test(named.text())))),
                List.of());
    }

    /** Returns what the names of strings with this prefix start with, or nothing if that is so for all names. */
    private String startOfNames(KeyStrategy naming, String prefix) {
        String start = NameProbe.sharedStart(prefix, key -> nameOf(naming, key));
        return start.equals(NameProbe.sharedStart("", key -> nameOf(naming, key))) ? "" : start;
    }

    private Predicate<String> patternOfNames(KeyStrategy naming, String pattern) {
        try {
            Glob glob = new Glob(KeyText.unescape(nameOf(naming, pattern)));
            return text -> glob.matches(naming.keeps() == Keeps.NOTHING ? KeyText.unescape(text) : text);
        } catch (RuntimeException noPattern) {
            return text -> false;
        }
    }

    private String nameOf(KeyStrategy naming, String key) {
        return encode(naming, key, each -> new CanonicalText(shapes, true).of(key, each));
    }

    /** The store knows only names, so this removes all that may be meant: at worst, the whole cache. */
    private Invalidation atLeast(String what, KeyStrategy naming, String start) {
        if (start.isEmpty()) {
            warnings.widened(what, naming.name());
        }
        return byPrefix(start);
    }

    private Invalidation byPrefix(String start) {
        return Invalidation.of(new Selector(Selector.Kind.PREFIX, scope, List.of(start)));
    }

    /** Returns the invalidation of the keys whose first parts are these. */
    public Invalidation leading(List<@Nullable Object> parts) {
        Shape shape = (keyType == Object.class ? Optional.of(KeyShapes.COMPOSITE) : shapes.of(keyType))
                .orElseThrow(() -> unsupported(
                        "leading parts",
                        "keys of " + keyType.getName() + " have none. Use a CompositeKey or a record"));
        checkComponents(parts);
        CompositeKey leading = CompositeKey.from(parts);
        if (strategy == null) {
            Class<?> type = keyType == Object.class ? CompositeKey.class : keyType;
            return local(key -> {
                List<?> all = type.isInstance(key) ? shape.parts().apply(key) : null;
                return all != null
                        && all.size() >= parts.size()
                        && leading.equals(CompositeKey.from(all.subList(0, parts.size())));
            });
        } else if (strategy.keeps() == Keeps.NOTHING) {
            return atLeast("leading parts", strategy, "");
        }
        String prefix = encode(
                strategy,
                leading,
                each -> new CanonicalText(shapes, keyType == Object.class).leading(shape, parts, each));
        return byPrefix(KeyText.cut(prefix, KeyText.MAX_LENGTH));
    }

    // 7 where the record has a long would silently match nothing.
    private void checkComponents(List<@Nullable Object> parts) {
        for (int i = 0; keyType.isRecord() && i < parts.size(); i++) {
            RecordComponent[] components = keyType.getRecordComponents();
            Object part = parts.get(i);
            Checks.require(
                    i < components.length
                            && (part == null
                                    || TypeToken.of(components[i].getType())
                                            .rawType()
                                            .isInstance(part)),
                    () -> "The leading parts " + Log.show(parts) + " do not fit the components "
                            + Arrays.toString(components) + " of " + keyType.getName()
                            + ". Give them in order and of the same types.");
        }
    }

    private Invalidation local(Predicate<Object> test) {
        return new Invalidation(
                Target.where((id, storeKey) -> {
                    Object key = keyOf(id);
                    return key != null && test.test(key);
                }),
                List.of());
    }

    private UnsupportedOperationException unsupported(String what, String reason) {
        return new UnsupportedOperationException(
                "Cache \"" + Log.show(name) + "\" cannot invalidate by " + what + ": " + reason + ".");
    }

    private record StrategyKey(Object value, Function<UnaryOperator<String>, String> encoder)
            implements KeyStrategy.Key {
        @Override
        public String text(UnaryOperator<String> eachPart) {
            return encoder.apply(eachPart);
        }
    }
}
