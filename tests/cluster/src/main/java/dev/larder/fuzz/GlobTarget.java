package dev.larder.fuzz;

import dev.larder.core.keys.Glob;
import dev.larder.core.keys.KeyText;
import dev.larder.core.keys.Selector;
import java.util.List;
import java.util.stream.IntStream;

/** Fuzzes {@link Glob} beside a plain recursive matcher. After a NUL comes the text. */
public final class GlobTarget {
    private static final int MAX_COMPARED = 20;

    private GlobTarget() {}

    /** Jazzer calls this with each input. */
    public static void fuzzerTestOneInput(byte[] input) {
        String[] parts = Inputs.text(input).split("\0", 2);
        String pattern = parts[0];
        String text = parts[parts.length - 1];
        Glob glob;
        try {
            glob = new Glob(pattern);
        } catch (IllegalArgumentException e) {
            return;
        }
        boolean matches = glob.matches(text);
        Inputs.check(!matches || text.startsWith(glob.prefix()), "a match starts with the prefix");
        if (!pattern.contains("[") && !pattern.contains("\\") && pattern.length() + text.length() <= MAX_COMPARED) {
            Inputs.check(
                    matches
                            == matches(
                                    pattern.codePoints().toArray(),
                                    0,
                                    text.codePoints().toArray(),
                                    0),
                    "both matchers agree");
        }
        if (matches) {
            Selector selector = new Selector(Selector.Kind.PATTERN, "n:c:", List.of(KeyText.escape(pattern)));
            String key = "n:c:" + KeyText.shorten("'" + KeyText.escape(text) + "'");
            Inputs.check(key.startsWith(selector.scanPrefix()), "a scan of the store finds the key");
            Inputs.check(selector.matcher().test(key), "the store's key matches as the user's does");
        }
    }

    private static boolean matches(int[] pattern, int step, int[] text, int at) {
        if (step == pattern.length) {
            return at == text.length;
        } else if (pattern[step] == '*') {
            return IntStream.rangeClosed(at, text.length).anyMatch(next -> matches(pattern, step + 1, text, next));
        }
        return at < text.length
                && (pattern[step] == '?' || pattern[step] == text[at])
                && matches(pattern, step + 1, text, at + 1);
    }
}
