package dev.larder.spring.boot;

import dev.larder.core.Larder;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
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
                    + "|max\\W?staleness|lease\\W?time|ticking\\W?clock)");

    private BootSettings() {}

    /** Adds one source after the other, so that the strongest comes last and wins in any spelling. */
    static void addTo(Larder.Builder builder, ConfigurableEnvironment environment) {
        List<PropertySource<?>> sources =
                environment.getPropertySources().stream().collect(Collectors.toList());
        Collections.reverse(sources);
        for (PropertySource<?> source : sources) {
            if (source instanceof EnumerablePropertySource<?> listed) {
                try {
                    builder.settings(settingsOf(listed, environment));
                } catch (IllegalArgumentException e) {
                    throw new IllegalArgumentException(source.getName() + ": " + e.getMessage(), e);
                }
            }
        }
    }

    private static Map<String, Object> settingsOf(EnumerablePropertySource<?> source, ConfigurableEnvironment all) {
        boolean variables = source instanceof SystemEnvironmentPropertySource;
        boolean shared =
                variables || source.getName().equals(StandardEnvironment.SYSTEM_PROPERTIES_PROPERTY_SOURCE_NAME);
        Map<String, Object> settings = new HashMap<>();
        for (String given : source.getPropertyNames()) {
            String name = variables ? nameOfVariable(given) : given;
            if (!name.startsWith(PREFIX)) {
                continue;
            } else if (shared && !SURELY_OURS.matcher(name).matches()) {
                System.getLogger("dev.larder")
                        .log(
                                System.Logger.Level.WARNING,
                                "Ignoring {0} in {1}: it is not a setting",
                                given,
                                source.getName());
                continue;
            }
            Object value = Objects.requireNonNullElse(source.getProperty(given), "");
            settings.put(name, value instanceof String text ? resolve(name, text, all) : value);
        }
        return settings;
    }

    /** An underscore can be a dot or a dash, so a cache's name is taken to be one word. */
    private static String nameOfVariable(String variable) {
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
    private static String resolve(String name, String text, ConfigurableEnvironment environment) {
        try {
            return environment.resolvePlaceholders(text);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException("The placeholders in " + name + " cannot be resolved.");
        }
    }
}
