package dev.larder.core.settings;

import dev.larder.CacheBuilder;
import dev.larder.CacheManager;
import dev.larder.core.Larder;
import dev.larder.core.settings.Setting.Scope;
import dev.larder.core.support.Checks;
import dev.larder.core.support.ManagerConfig;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** The settings that a builder has been given, which are applied after all that its code has said. Not thread-safe. */
public final class Overrides {
    private static final Pattern SECOND_URI = Pattern.compile("[,;\\s]([a-z][a-z-]*://|file:|jdbc:)");

    /** In the order of their arrival. Only a chain of stores and a list of packages have more than one value. */
    private final Map<Setting, List<String>> values = new LinkedHashMap<>();

    /** Adds the settings, which replace earlier ones of the same name. If one is wrong, none is added. */
    public void add(Map<?, ?> settings) {
        Map<Setting, List<String>> added = new LinkedHashMap<>();
        new Source(settings)
                .settings()
                .forEach((setting, value) -> added.computeIfAbsent(setting.whole(), whole -> new ArrayList<>())
                        .add(value));
        try (CacheManager trial = Larder.create()) {
            added.forEach((setting, texts) -> check(setting, texts, trial));
        }
        values.keySet().removeAll(added.keySet());
        values.putAll(added);
    }

    /** Tries the value on a builder that is thrown away, so that the builder's own checks are the only ones. */
    private static void check(Setting setting, List<String> texts, CacheManager trial) {
        try {
            if (setting.isStore()) {
                Checks.require(
                        texts.stream()
                                .noneMatch(text -> SECOND_URI.matcher(text).find()),
                        () -> "it holds more than one URI. Write a chain as store[0]=URI, store[1]=URI.");
            } else {
                Checks.require(!texts.get(0).isEmpty(), () -> "it has no value. Give it one, or remove it.");
                Checks.require(
                        texts.stream().noneMatch(Values::mayBePartOfAUri),
                        () -> "its value looks like a URI, which belongs in the setting store.");
            }
            if (setting.scope() == Scope.MANAGER) {
                apply(setting, texts, Larder.builder());
            } else {
                String name = setting.scope() == Scope.CACHE ? setting.cache() : "defaults";
                apply(setting, texts, trial.cache(name, Object.class, Object.class));
            }
        } catch (IllegalArgumentException e) {
            throw setting.wrong(
                    slipIn(setting, texts).map(IllegalArgumentException::new).orElse(e));
        }
    }

    /** Commas, semicolons and # have their places in a URI, so there only a quote at the start is a slip. */
    private static Optional<String> slipIn(Setting setting, List<String> texts) {
        return texts.stream()
                .filter(text -> !text.isEmpty())
                .map(text -> setting.isStore() || Values.mayBePartOfAUri(text) ? text.substring(0, 1) : text)
                .flatMap(text -> Typed.slipIn(text).stream())
                .findFirst();
    }

    /** Applies the settings to a builder and the configuration that it fills. */
    public void applyTo(Larder.Builder manager, ManagerConfig config) {
        CacheOverrides ofCaches = new CacheOverrides();
        for (Setting setting : values.keySet().stream()
                .sorted(Comparator.comparing(Setting::scope))
                .toList()) {
            List<String> texts = Objects.requireNonNull(values.get(setting));
            Consumer<CacheBuilder<?, ?>> option = cache -> apply(setting, texts, cache);
            switch (setting.scope()) {
                case MANAGER -> {
                    apply(setting, texts, manager);
                    if (setting.isStore()) {
                        config.defaults.add(option); // or a store among the defaults in code would win
                    }
                }
                case DEFAULTS -> config.defaults.add(option);
                case CACHE -> ofCaches.add(setting, option);
            }
        }
        config.overrides = ofCaches::of;
    }

    private static void apply(Setting setting, List<String> texts, Larder.Builder manager) {
        BiConsumer<Larder.Builder, String> option = Names.OF_MANAGER.get(setting.option());
        if (option != null) {
            option.accept(manager, String.join(",", texts));
        } else {
            manager.store(uris(texts));
        }
    }

    private static void apply(Setting setting, List<String> texts, CacheBuilder<?, ?> cache) {
        BiConsumer<CacheBuilder<?, ?>, String> option = Names.OF_CACHE.get(setting.option());
        if (option != null) {
            option.accept(cache, texts.get(0));
        } else {
            cache.store(uris(texts));
        }
    }

    private static String[] uris(List<String> texts) {
        return texts.stream()
                .filter(text -> !text.isEmpty() && !Values.isOff(text))
                .toArray(String[]::new);
    }
}
