package dev.larder.spring.boot;

import dev.larder.core.Larder;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.Environment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/**
 * Hands the {@code larder.*} properties to Larder's own parser. Boot's binder would drop characters from cache names,
 * and ignore misspelt settings.
 */
final class BootSettings {
    private static final String PREFIX = "larder.";
    private static final Pattern OF_A_CACHE = Pattern.compile("(larder\\.caches\\.[^.]+\\.)([^.].*?)(\\.\\d+)?");

    /** The environment and system properties belong to more than this library, as in LARDER_REDIS_PASSWORD. */
    private static final Pattern SURELY_OURS =
            Pattern.compile("(?i)larder\\.((defaults|caches)\\W.+|store(\\W+\\d+]?|\\W?timeout)?|namespace|enabled"
                    + "|strict|allow\\W?packages(\\W+\\d+]?)?"
                    + "|max\\W?staleness|lease\\W?time|ticking\\W?clock)");

    /** The properties that exist only in Boot, which Larder's parser would refuse. */
    private static final Set<String> OF_BOOT = Stream.of(
                    DatabaseConfiguration.PROPERTY, TracingConfiguration.ENABLED, TracingConfiguration.INCLUDE_KEYS)
            .map(BootSettings::identity)
            .collect(Collectors.toUnmodifiableSet());

    private BootSettings() {}

    /** Reads one of the properties that exist only in Boot, in any of its spellings. */
    static boolean flag(Environment environment, String name, boolean byDefault) {
        return Binder.get(environment).bind(name, Boolean.class).orElseGet(() -> byDefault);
    }

    /** Adds the strongest source of each setting. What it hides may be wrong, or lack the values of its placeholders. */
    static void addTo(Larder.Builder builder, ConfigurableEnvironment environment) {
        Set<String> taken = new HashSet<>();
        Deque<Runnable> weakestFirst = new ArrayDeque<>();
        for (PropertySource<?> source : environment.getPropertySources()) {
            if (source instanceof EnumerablePropertySource<?> listed) {
                Map<String, Object> settings = settingsOf(listed, environment);
                settings.keySet().removeIf(name -> taken.contains(identity(dotted(name))));
                settings.keySet().forEach(name -> taken.add(identity(dotted(name))));
                // Only Larder can tell that a variable and a property name one cache, and there the later wins.
                weakestFirst.push(() -> add(settings, source.getName(), builder, environment));
            }
        }
        weakestFirst.forEach(Runnable::run);
    }

    private static void add(
            Map<String, Object> settings, String source, Larder.Builder builder, Environment environment) {
        try {
            settings.replaceAll(
                    (name, value) -> value instanceof String text ? resolve(name, text, environment) : value);
            builder.settings(settings);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(source + ": " + e.getMessage(), e);
        }
    }

    /** Is the same for all spellings of a setting, and for all stores of a chain. */
    private static String identity(String name) {
        String whole = name.replaceFirst("(\\[\\d+]|\\.\\d+)$", "");
        int option = whole.startsWith("larder.caches") ? whole.lastIndexOf('.') : 0;
        String cache = whole.substring(0, option).replaceFirst("^larder\\.caches\\.?\\[(.+)]$", "larder.caches.$1");
        return cache + " " + whole.substring(option).toLowerCase(Locale.ROOT).replaceAll("[-_.]", "");
    }

    private static Map<String, Object> settingsOf(
            EnumerablePropertySource<?> source, ConfigurableEnvironment environment) {
        boolean variables = source instanceof SystemEnvironmentPropertySource;
        boolean shared =
                variables || source.getName().equals(StandardEnvironment.SYSTEM_PROPERTIES_PROPERTY_SOURCE_NAME);
        Map<String, Object> settings = new HashMap<>();
        for (String given : source.getPropertyNames()) {
            String name = variables ? dotted(given) : given;
            if (!name.startsWith(PREFIX) || OF_BOOT.contains(identity(name))) {
                continue;
            }
            if (!shared || SURELY_OURS.matcher(name).matches()) {
                settings.put(given, Objects.requireNonNullElse(source.getProperty(given), ""));
            } else if (!isInAPlaceholder(given, environment)) {
                System.getLogger("dev.larder")
                        .log(
                                System.Logger.Level.WARNING,
                                "Ignoring {0} in {1}: it is not a setting",
                                given,
                                source.getName());
            }
        }
        return settings;
    }

    private static boolean isInAPlaceholder(String name, ConfigurableEnvironment environment) {
        return environment.getPropertySources().stream()
                .anyMatch(source -> source instanceof MapPropertySource map
                        && map.getSource().values().stream()
                                .anyMatch(value -> String.valueOf(value).contains("${" + name)));
    }

    /** Returns the property that a variable stands for, if the name of its cache is one word. */
    private static String dotted(String variable) {
        if (variable.contains(".")) {
            return variable;
        }
        String name = variable.toLowerCase(Locale.ROOT).replace('_', '.').replaceFirst("\\.$", "");
        Matcher cache = OF_A_CACHE.matcher(name);
        return cache.matches()
                ? cache.group(1) + cache.group(2).replace('.', '-') + Objects.toString(cache.group(3), "")
                : name;
    }

    @SuppressWarnings("UnusedException") // its message shows the whole value, which may hold a password
    private static String resolve(String name, String text, Environment environment) {
        try {
            return environment.resolveRequiredPlaceholders(text);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(
                    "A placeholder in " + name + " has no value. Set it, or give it a default.");
        }
    }
}
