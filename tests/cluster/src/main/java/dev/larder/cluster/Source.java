package dev.larder.cluster;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The source of truth: a version for each key, which also decides its tag. Thread-safe. */
final class Source {
    private static final int TAGS = 8;

    private final Map<Key, Long> versions = new HashMap<>();

    Source(List<Key> keys) {
        keys.forEach(key -> versions.put(key, 0L));
    }

    synchronized Value read(Key key) {
        long now = Time.now();
        long version = versions.getOrDefault(key, 0L);
        String padding = "x".repeat((int) (now % 200));
        return new Value(key, tag(key, version) + " " + key + " " + now + " " + padding + ".", version, now);
    }

    synchronized String tagOf(Key key) {
        return tag(key, versions.getOrDefault(key, 0L));
    }

    /** Raises the version of the rows whose key passes the test and that have the tag if one is given, and returns when it did. */
    synchronized long change(Predicate<Key> keys, @Nullable String tag) {
        versions.replaceAll((key, version) ->
                keys.test(key) && (tag == null || tag.equals(tag(key, version))) ? version + 1 : version);
        return Time.now();
    }

    private static String tag(Key key, long version) {
        return key.isTagged() ? "team-" + key.round() + "-" + (key.group() + key.item() + version / 3) % TAGS : "none";
    }
}
