package dev.larder.core.keys;

import dev.larder.core.support.Futures;
import java.util.List;
import java.util.function.Predicate;

/**
 * What one invalidation covers, in terms of store keys, so that a store and other nodes can apply it.
 *
 * @param kind how to read the texts
 * @param scope {@code namespace:} or {@code namespace:cache:}
 * @param texts whole store keys, or the one escaped prefix, pattern or tag
 */
public record Selector(Kind kind, String scope, List<String> texts) {

    /** How to read the texts. The names are part of the message format. */
    public enum Kind {
        KEYS,
        PREFIX,
        PATTERN,
        TAG
    }

    /** Selects everything in the scope. */
    public static Selector all(String scope) {
        return new Selector(Kind.PREFIX, scope, List.of(""));
    }

    /** Selects by a user's tag. */
    public static Selector tag(String scope, String tag) {
        return new Selector(Kind.TAG, scope, List.of(KeyText.tag(tag)));
    }

    /** Selects store keys, in batches that fit a message. */
    public static List<Selector> keys(String scope, List<String> keys) {
        return Futures.batches(keys, 200).stream()
                .map(batch -> new Selector(Kind.KEYS, scope, List.copyOf(batch)))
                .toList();
    }

    /** Returns what the canonical text of strings with this prefix starts with. */
    static String stringPrefix(String prefix) {
        return "'" + KeyText.escape(KeyText.cut(prefix, KeyText.MAX_LENGTH));
    }

    /** Returns the one prefix, pattern or tag. */
    public String text() {
        return texts.get(0);
    }

    /** Returns a prefix of every key that a prefix or pattern covers, shortened keys included. */
    public String scanPrefix() {
        return scope + KeyText.cut(prefix(), KeyText.HEAD_LENGTH - 1);
    }

    private String prefix() {
        return kind == Kind.PATTERN ? stringPrefix(glob().prefix()) : text();
    }

    private Glob glob() {
        return new Glob(KeyText.unescape(text()));
    }

    /** Returns the test of a prefix or pattern. A shortened key passes whenever its lost part might have matched. */
    public Predicate<String> matcher() {
        String prefix = scope + prefix();
        Glob glob = kind == Kind.PATTERN ? glob() : null;
        return key -> {
            String head = KeyText.headOf(key);
            if (head != null) {
                return head.startsWith(prefix) || prefix.startsWith(head);
            }
            return key.startsWith(prefix)
                    && (glob == null
                            || glob.matches(KeyText.unescape(key.substring(scope.length() + 1, key.length() - 1))));
        };
    }
}
