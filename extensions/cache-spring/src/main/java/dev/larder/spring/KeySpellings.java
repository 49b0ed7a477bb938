package dev.larder.spring;

import dev.larder.CompositeKey;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The keys of one cache that have the same text, such as 1, 1L and "1". They are different entries here. Spring Data
 * Redis names an entry by its key's text, so applications evict one by another, and an eviction removes them all.
 * Thread-safe.
 *
 * <p>An eviction always tries {@code Integer}, {@code Long}, {@code UUID} and {@code String}. It also tries other
 * numbers, enums, booleans, characters, {@code LocalDate} and {@code Instant} if this node uses them as keys of that
 * cache. A put removes the variants that this node uses.
 *
 * <p>The same goes for each of several arguments, so evicting {@code (1, "a")} also removes {@code (1L, "a")}. Where
 * that would make more than 27 keys, only the types that this node uses are tried.
 */
final class KeySpellings {
    private static final int MAX_SPELLINGS = 27;

    /** The position of a key as a whole. Its parts count from 0, and those from the last position on are alike. */
    private static final int WHOLE = -1;

    private static final int LAST_POSITION = 8;

    /** What an eviction always tries, because another node may use a type that this one has not seen. */
    private static final List<Class<?>> USUAL = List.of(Integer.class, Long.class, UUID.class, String.class);

    private static final Pattern INTEGER = Pattern.compile("-?\\d{1,19}");
    private static final int UUID_LENGTH = 36;

    private static final Map<Class<?>, Function<String, @Nullable Object>> PARSERS = Map.ofEntries(
            Map.entry(String.class, text -> text),
            Map.entry(Integer.class, text -> INTEGER.matcher(text).matches() ? new BigInteger(text).intValue() : null),
            Map.entry(Long.class, text -> INTEGER.matcher(text).matches() ? new BigInteger(text).longValue() : null),
            Map.entry(UUID.class, text -> text.length() == UUID_LENGTH ? UUID.fromString(text) : null),
            Map.entry(Short.class, Short::valueOf),
            Map.entry(Byte.class, Byte::valueOf),
            Map.entry(BigInteger.class, BigInteger::new),
            Map.entry(BigDecimal.class, BigDecimal::new),
            Map.entry(Double.class, Double::valueOf),
            Map.entry(Float.class, Float::valueOf),
            Map.entry(Boolean.class, Boolean::valueOf),
            Map.entry(Character.class, text -> text.charAt(0)),
            Map.entry(LocalDate.class, LocalDate::parse),
            Map.entry(Instant.class, Instant::parse));

    private final String cache;
    private final Class<?> keyType;

    /** The types that methods declare or calls have used, by position. */
    private final Map<Integer, Set<Class<?>>> inUse = new ConcurrentHashMap<>();

    private final AtomicBoolean warned = new AtomicBoolean();

    KeySpellings(String cache, Class<?> keyType) {
        this.cache = cache;
        this.keyType = keyType;
    }

    boolean fits(Object key) {
        return keyType.isInstance(key);
    }

    /** Learns the keys that Spring makes of arguments of these types. */
    void declare(List<Class<?>> arguments) {
        boolean isPlain = arguments.size() == 1 && !arguments.get(0).isArray();
        use(WHOLE, isPlain ? arguments.get(0) : CompositeKey.class);
        for (int i = 0; !isPlain && i < arguments.size(); i++) {
            use(i, arguments.get(i));
        }
    }

    /** Learns a key under which there may be an entry. */
    void note(Object key) {
        use(WHOLE, typeOf(key));
        List<?> parts = partsOf(key);
        for (int i = 0; parts != null && i < Math.min(parts.size(), LAST_POSITION + 1); i++) {
            Object part = parts.get(i);
            if (part != null) {
                use(i, typeOf(part));
            }
        }
    }

    private void use(int position, Class<?> type) {
        if (!usedAt(position).contains(type)) {
            inUse.computeIfAbsent(Math.min(position, LAST_POSITION), absent -> ConcurrentHashMap.newKeySet())
                    .add(type);
        }
    }

    private Set<Class<?>> usedAt(int position) {
        return inUse.getOrDefault(Math.min(position, LAST_POSITION), Set.of());
    }

    /** Returns all that an eviction of the key removes, and warns once if that cannot be what was meant. */
    List<Object> toEvict(Object key) {
        List<Object> all = spellings(key, USUAL);
        if (all == null) {
            all = spellings(key, List.of());
        }
        List<Object> keys =
                (all == null ? List.of(key) : all).stream().filter(this::fits).toList();
        if ((all == null || keys.isEmpty() || missesAllInUse(key, keys)) && warned.compareAndSet(false, true)) {
            Warnings.log(
                    "An eviction from cache \"" + cache + "\" has a key of "
                            + typeOf(key).getName()
                            + ", and cannot remove entries whose keys have other types, such as "
                            + Stream.concat(
                                            usedAt(WHOLE).stream(),
                                            Stream.of(keyType).filter(type -> type != Object.class))
                                    .map(Class::getName)
                                    .distinct()
                                    .sorted()
                                    .toList()
                            + ". Give the eviction the key that the cached method has, or allEntries = true.",
                    null);
        }
        return keys;
    }

    /** A string that is no number, such as 'all' beside ids, is the key of a method that has not been called yet. */
    private boolean missesAllInUse(Object key, List<Object> spellings) {
        Set<Class<?>> types = usedAt(WHOLE);
        return !types.isEmpty()
                && types.stream().noneMatch(type -> spellings.stream().anyMatch(type::isInstance))
                && !(key instanceof String && types.stream().allMatch(KeySpellings::hasText));
    }

    /** Returns the other spellings, whose entries a put of the key outdates, if this node knows one to be in use. */
    List<Object> othersInUse(Object key) {
        List<Object> all =
                inUse.values().stream().anyMatch(types -> types.size() > 1) ? spellings(key, List.of()) : null;
        return all == null || all.size() == 1
                ? List.of()
                : toEvict(key).stream().skip(1).toList();
    }

    List<Object> withOthersInUse(Object key) {
        return Stream.concat(Stream.of(key), othersInUse(key).stream()).toList();
    }

    /** Returns the keys that have these texts, as a whole or as their parts. */
    Stream<Object> parse(List<String> texts) {
        Stream<List<Object>> combinations = Stream.of(List.of());
        for (int i = 0; i < texts.size(); i++) {
            List<Object> parts = parseAt(i, texts.get(i));
            combinations = combinations.flatMap(head -> parts.stream()
                    .map(part -> Stream.concat(head.stream(), Stream.of(part)).toList()));
        }
        Stream<Object> whole = texts.size() == 1 ? parseAt(WHOLE, texts.get(0)).stream() : Stream.empty();
        return Stream.concat(whole, combinations.map(CompositeKey::from)).filter(this::fits);
    }

    /** The types in use come first, because a caller takes only so many keys. */
    private List<Object> parseAt(int position, String text) {
        return Stream.of(usedAt(position), List.<Class<?>>of(keyType), USUAL)
                .flatMap(Collection::stream)
                .distinct()
                .flatMap(type -> Stream.ofNullable(parse(text, type)))
                .filter(key -> textOf(key).equalsIgnoreCase(text))
                .toList();
    }

    /** Returns the key and then its other spellings, or null if there are too many. */
    private @Nullable List<Object> spellings(Object key, List<Class<?>> further) {
        List<?> parts = partsOf(key);
        if (parts == null) {
            return List.copyOf(spellingsAt(WHOLE, key, further));
        }
        List<List<@Nullable Object>> combinations = new ArrayList<>(List.of(new ArrayList<>(parts)));
        for (int i = 0; i < parts.size(); i++) {
            Object part = parts.get(i);
            List<Object> others = part == null
                    ? List.of()
                    : spellingsAt(i, part, further).stream().skip(1).toList();
            int earlier = combinations.size();
            if (earlier * (1 + others.size()) > MAX_SPELLINGS) {
                return null;
            }
            for (Object other : others) {
                for (int j = 0; j < earlier; j++) {
                    List<@Nullable Object> changed = new ArrayList<>(combinations.get(j));
                    changed.set(i, other);
                    combinations.add(changed);
                }
            }
        }
        return Stream.concat(
                        Stream.of(key),
                        combinations.stream().skip(1).map(each -> key instanceof List ? each : CompositeKey.from(each)))
                .toList();
    }

    private Set<Object> spellingsAt(int position, Object value, List<Class<?>> further) {
        Set<Object> all = new LinkedHashSet<>(List.of(value));
        if (hasText(typeOf(value))) {
            String text = textOf(value);
            Stream.concat(further.stream(), usedAt(position).stream())
                    .distinct()
                    .flatMap(type -> Stream.ofNullable(parse(text, type)))
                    .filter(other -> textOf(other).equals(text))
                    .forEach(all::add);
        }
        return all;
    }

    private static @Nullable Object parse(String text, Class<?> type) {
        if (type.isEnum()) {
            return Arrays.stream(type.getEnumConstants())
                    .filter(constant -> textOf(constant).equals(text))
                    .findFirst()
                    .orElse(null);
        }
        try {
            return PARSERS.getOrDefault(type, ignored -> null).apply(text);
        } catch (RuntimeException notOfThatType) {
            return null;
        }
    }

    private static boolean hasText(Class<?> type) {
        return type.isEnum() || PARSERS.containsKey(type);
    }

    private static String textOf(Object value) {
        return value instanceof Enum<?> constant ? constant.name() : value.toString();
    }

    private static Class<?> typeOf(Object value) {
        if (value instanceof Enum<?> constant) {
            return constant.getDeclaringClass();
        }
        return value instanceof List
                ? List.class
                : value instanceof Set ? Set.class : value instanceof Map ? Map.class : value.getClass();
    }

    private static @Nullable List<?> partsOf(Object key) {
        return key instanceof CompositeKey composite ? composite.parts() : key instanceof List<?> list ? list : null;
    }
}
