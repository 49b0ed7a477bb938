package dev.larder.core.settings;

import dev.larder.CacheBuilder;
import dev.larder.core.Larder;
import dev.larder.core.options.CacheOptions;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/** The names of settings, and the builder method behind each. */
final class Names {
    static final String STORE = "store";
    static final String ALLOW_PACKAGES = "allow-packages";

    static final Map<String, BiConsumer<Larder.Builder, String>> OF_MANAGER = new TreeMap<>();
    static final Map<String, BiConsumer<CacheBuilder<?, ?>, String>> OF_CACHE = new TreeMap<>();

    /** What other libraries call an option. */
    private static final Map<String, String> FOREIGN = Map.of(
            "time-to-live", "ttl",
            "expire-after-write", "ttl",
            "refresh-after-write", "refresh-after",
            "maximum-size", "max-size",
            "size", "max-size");

    static {
        OF_MANAGER.put("namespace", Larder.Builder::namespace);
        OF_MANAGER.put("enabled", (manager, text) -> manager.enabled(Values.flag(text)));
        OF_MANAGER.put("store-timeout", (manager, text) -> manager.storeTimeout(Values.duration(text)));
        OF_MANAGER.put("max-staleness", (manager, text) -> manager.maxStaleness(Values.lifetime(text)));
        OF_MANAGER.put("lease-time", (manager, text) -> manager.leaseTime(Values.duration(text)));
        OF_MANAGER.put("ticking-clock", (manager, text) -> manager.tickingClock(Values.durationOrOff(text)));
        OF_MANAGER.put(ALLOW_PACKAGES, (manager, text) -> manager.allowPackages(Values.list(text)));
        OF_MANAGER.put("strict", (manager, text) -> {
            boolean strict = Values.flag(text);
            manager.defaults(cache -> cache.strict(strict));
        });

        OF_CACHE.put("enabled", (cache, text) -> cache.enabled(Values.flag(text)));
        OF_CACHE.put("ttl", (cache, text) -> cache.ttl(Values.lifetime(text)));
        OF_CACHE.put("max-size", (cache, text) -> cache.maxSize(Values.size(text)));
        OF_CACHE.put("eviction", (cache, text) -> cache.eviction(Values.name(text)));
        OF_CACHE.put("expiry", (cache, text) -> cache.expiry(Values.name(text)));
        OF_CACHE.put("jitter", (cache, text) -> cache.jitter(Values.fraction(text)));
        OF_CACHE.put("background-expiry", (cache, text) -> cache.backgroundExpiry(Values.flag(text)));
        OF_CACHE.put("refresh-after", (cache, text) -> cache.refreshAfter(Values.durationOrOff(text)));
        OF_CACHE.put("stale-if-error", (cache, text) -> cache.staleIfError(Values.durationOrOff(text)));
        OF_CACHE.put("soft-timeout", (cache, text) -> cache.softTimeout(Values.durationOrOff(text)));
        OF_CACHE.put("timeout", (cache, text) -> cache.timeout(Values.durationOrOff(text)));
        OF_CACHE.put("copy-on-read", (cache, text) -> copyOnRead(cache, Values.flag(text)));
        OF_CACHE.put("tiers", (cache, text) -> cache.tiers(Values.tiers(text)));
        OF_CACHE.put("schema-version", (cache, text) -> cache.schemaVersion(Values.integer(text)));
        OF_CACHE.put("max-value-bytes", (cache, text) -> cache.maxValueBytes(Values.bytes(text)));
        OF_CACHE.put(
                "compress-above", (cache, text) -> cache.compressAbove(Values.isOff(text) ? 0 : Values.bytes(text)));
        OF_CACHE.put("track-dependencies", (cache, text) -> trackDependencies(cache, Values.flag(text)));
        OF_CACHE.put("audit", (cache, text) -> cache.audit(Values.fraction(text)));
        OF_CACHE.put("key-strategy", (cache, text) -> cache.keyStrategy(Values.name(text)));
        OF_CACHE.put("strict", (cache, text) -> cache.strict(Values.flag(text)));
    }

    private Names() {}

    // The builder can only switch these two on, and a setting must also be able to override that.
    private static void copyOnRead(CacheBuilder<?, ?> cache, boolean on) {
        ((CacheOptions<?, ?>) cache.copyOnRead()).copyOnRead = on;
    }

    private static void trackDependencies(CacheBuilder<?, ?> cache, boolean on) {
        ((CacheOptions<?, ?>) cache).trackDependencies = on;
    }

    /** Returns the setting that is most like an unknown one. */
    static String nearest(String name) {
        return guess(name).setting();
    }

    /** Tells whether the name is a slip away from a setting. Most names with dots are other libraries' keys. */
    static boolean isNear(String name) {
        Guess guess = guess(name);
        return guess.distance() <= (name.contains(".") ? 1 : guess.setting().length() / 3);
    }

    private record Guess(String setting, int distance) {}

    private static Guess guess(String name) {
        int firstDot = name.indexOf('.');
        int lastDot = name.lastIndexOf('.');
        String last = name.substring(lastDot + 1);
        String option = Spelling.find(last, FOREIGN.keySet()).map(FOREIGN::get).orElse(last);
        if (lastDot < 0 && Spelling.find(option, OF_CACHE.keySet()).isPresent()) {
            return new Guess("defaults." + Spelling.nearest(option, OF_CACHE.keySet().stream()), 0);
        }
        String meant = name.substring(0, lastDot + 1) + option;
        String cache = "NAME";
        if (firstDot < lastDot) {
            cache = name.substring(firstDot + 1, lastDot);
        } else if (firstDot > 0 && !name.startsWith("cache")) {
            cache = name.substring(0, firstDot);
            meant = name.startsWith("def") || name.startsWith(STORE) ? meant : "caches." + meant;
        }
        Stream<String> ofCaches = Stream.of("defaults.", "caches." + cache + ".")
                .flatMap(group -> withStore(OF_CACHE.keySet()).map(each -> group + each));
        String nearest = Spelling.nearest(meant, Stream.concat(withStore(OF_MANAGER.keySet()), ofCaches));
        return new Guess(nearest, Spelling.distance(meant, nearest));
    }

    private static Stream<String> withStore(Set<String> names) {
        return Stream.concat(names.stream(), Stream.of(STORE));
    }
}
