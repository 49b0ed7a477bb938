package dev.larder.spring;

import dev.larder.CompositeKey;
import dev.larder.Explanation;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the entries whose keys a person means by their text. */
final class KeysByText {
    private static final int MAX_KEYS = 100;

    private KeysByText() {}

    /** Leaves out the keys of which the cache knows nothing. */
    static Map<Object, Explanation> explain(Region region, List<String> texts) {
        // A key that cannot be made from its text, such as a record, is found while this node holds or loads it.
        Stream<Object> held = Stream.concat(region.cache.keys().stream(), region.cache.loadingKeys().stream())
                .filter(key -> textsOf(key).equals(texts));
        Map<Object, Explanation> found = new LinkedHashMap<>();
        Stream.concat(held, region.keys.parse(texts)).distinct().limit(MAX_KEYS).forEach(key -> {
            Explanation explanation = region.cache.explain(key);
            if (!explanation.tiers().isEmpty() || explanation.isLoading()) {
                found.put(key, explanation);
            }
        });
        return found;
    }

    private static List<String> textsOf(Object key) {
        return key instanceof CompositeKey composite
                ? composite.parts().stream().map(KeysByText::textOf).toList()
                : List.of(textOf(key));
    }

    private static String textOf(@Nullable Object part) {
        return part instanceof Object[] array ? Arrays.deepToString(array) : String.valueOf(part);
    }
}
