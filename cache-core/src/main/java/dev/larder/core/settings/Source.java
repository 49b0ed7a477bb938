package dev.larder.core.settings;

import dev.larder.core.support.Checks;
import dev.larder.core.support.Log;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The keys and values of one file or map, which may belong to more than Larder.
 *
 * <p>An unknown variable or system property under {@code defaults} or {@code caches} is an error. A setting without the
 * prefix among other keys is a warning, or an error if no key has the prefix; in the environment and the system
 * properties it is passed over.
 */
final class Source {
    private static final int MAX_DEPTH = 16;
    private static final String NEEDS_PREFIX = "Beside other keys, Larder's settings need the prefix \"larder.\".";

    private record Entry(Key key, String text) {}

    private final List<Entry> entries = new ArrayList<>();

    Source(Map<?, ?> map) {
        flatten("", map, 0);
    }

    private void flatten(String name, @Nullable Object value, int depth) {
        Checks.require(depth <= MAX_DEPTH, () -> "Settings may be nested " + MAX_DEPTH + " levels deep.");
        String group = name.isEmpty() ? "" : name + ".";
        if (value instanceof Map<?, ?> map) {
            Map<Object, @Nullable Object> all = new LinkedHashMap<>(map);
            if (map instanceof Properties properties) {
                properties.stringPropertyNames().forEach(key -> all.putIfAbsent(key, properties.getProperty(key)));
            }
            all.forEach((key, inner) -> flatten(group + Typed.unquoted(String.valueOf(key)), inner, depth + 1));
        } else if (value instanceof List<?> list && !list.isEmpty()) {
            for (int i = 0; i < list.size(); i++) {
                flatten(group + i, list.get(i), depth + 1);
            }
        } else {
            entries.add(new Entry(new Key(name), value == null || value instanceof List ? "" : value.toString()));
        }
    }

    /** Returns Larder's settings with their plain values, or throws if one is unknown. */
    Map<Setting, String> settings() {
        List<Key> bare = keys(key -> !key.hasPrefix());
        List<Key> others = bare.stream().filter(key -> key.setting().isEmpty()).toList();
        // The environment or the system properties, or a copy of them.
        boolean ofProcess = 2 * others.stream().filter(Key::isOfThisProcess).count() > others.size();
        if (!others.isEmpty() && !ofProcess) {
            checkForgottenPrefixes(bare, others);
        }

        Placeholders placeholders = new Placeholders(this::textOf);
        Map<Setting, String> settings = new TreeMap<>(Setting.ORDER);
        for (Entry entry : entries) {
            Key key = entry.key();
            if (!key.hasPrefix() && !others.isEmpty()) {
                continue;
            }
            Setting setting = key.setting().orElse(null);
            if (setting != null) {
                Checks.require(
                        settings.put(setting, plain(setting, entry.text(), placeholders)) == null,
                        () -> "The setting " + setting + " is given twice, in two spellings. Keep one.");
            } else if ((ofProcess || key.isVariable()) && !key.isInAGroup()) {
                // Such as LARDER_REDIS_PASSWORD, which a placeholder may name.
                if (entries.stream().noneMatch(other -> other.text().contains("${" + key.text()))) {
                    warn(key.unknown() + " It is ignored.");
                }
            } else {
                throw new IllegalArgumentException(key.unknown());
            }
        }
        return settings;
    }

    /** Keys without the prefix are about to be passed over, which must not hide a mistake. */
    private void checkForgottenPrefixes(List<Key> bare, List<Key> others) {
        List<Key> suspects = bare.stream().filter(Key::isLikeASetting).toList();
        boolean meantForLarder =
                others.size() < bare.size() || others.stream().allMatch(key -> key.isLikeASetting() || !key.hasDots());
        if (bare.size() == entries.size() && meantForLarder) {
            Key unknown = others.stream().filter(suspects::contains).findFirst().orElse(others.get(0));
            throw new IllegalArgumentException(
                    unknown.unknown() + (suspects.containsAll(others) ? "" : " " + NEEDS_PREFIX));
        }
        suspects.stream()
                .filter(key -> key.setting().isPresent() || key.isInAGroup() || key.hasMisspeltPrefix())
                .forEach(key -> warn("The key " + key + " is ignored. " + NEEDS_PREFIX));
    }

    private static String plain(Setting setting, String text, Placeholders placeholders) {
        try {
            return Typed.unquoted(placeholders.fill(Typed.value(text)));
        } catch (IllegalArgumentException e) {
            throw setting.wrong(e);
        }
    }

    private @Nullable String textOf(String name) {
        return entries.stream()
                .filter(entry -> entry.key().text().equals(name))
                .map(entry -> Typed.value(entry.text()))
                .findFirst()
                .orElse(null);
    }

    private List<Key> keys(Predicate<Key> which) {
        return entries.stream().map(Entry::key).filter(which).toList();
    }

    private static void warn(String message) {
        Log.LOGGER.log(System.Logger.Level.WARNING, message);
    }
}
