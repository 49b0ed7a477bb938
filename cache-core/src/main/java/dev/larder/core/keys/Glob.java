package dev.larder.core.keys;

import dev.larder.core.support.Checks;
import dev.larder.core.support.Log;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;

/** A glob over code points. Matching takes time in proportion to pattern times text at worst. Immutable. */
public final class Glob {
    @SuppressWarnings("UnnecessaryLambda") // one object, to be told from other steps by identity
    private static final IntPredicate STAR = point -> true;

    private final List<IntPredicate> steps = new ArrayList<>();
    private final String source;
    private final String prefix;

    /** Compiles the pattern, or throws {@link IllegalArgumentException}. */
    public Glob(String pattern) {
        source = Checks.atMost("pattern", pattern, 1024);
        StringBuilder literal = new StringBuilder();
        boolean leading = true;
        for (Deque<Integer> rest = new ArrayDeque<>(pattern.codePoints().boxed().toList()); !rest.isEmpty(); ) {
            int next = rest.remove();
            leading &= next != '*' && next != '?' && next != '[';
            switch (next) {
                case '*' -> steps.add(STAR);
                case '?' -> steps.add(point -> true);
                case '[' -> steps.add(set(rest));
                default -> {
                    int plain = plain(next, rest);
                    steps.add(point -> point == plain);
                    if (leading) {
                        literal.appendCodePoint(plain);
                    }
                }
            }
        }
        prefix = literal.toString();
    }

    private IntPredicate set(Deque<Integer> rest) {
        boolean negated = skip('!', rest) || skip('^', rest);
        List<IntPredicate> ranges = new ArrayList<>();
        do {
            int from = plain(take(rest), rest);
            boolean dash = skip('-', rest);
            boolean range = dash && !Objects.equals(rest.peek(), (int) ']');
            int to = range ? plain(take(rest), rest) : from;
            ranges.add(point -> (point >= from && point <= to) || (dash && !range && point == '-'));
        } while (!skip(']', rest));
        return point -> ranges.stream().anyMatch(range -> range.test(point)) != negated;
    }

    private static boolean skip(int expected, Deque<Integer> rest) {
        return Objects.equals(rest.peek(), expected) && rest.remove() == expected;
    }

    private int plain(int point, Deque<Integer> rest) {
        return point == '\\' ? take(rest) : point;
    }

    private int take(Deque<Integer> rest) {
        Checks.require(
                !rest.isEmpty(),
                () -> "The pattern \"" + Log.show(source) + "\" ends inside [ ] or after a backslash. Put a backslash"
                        + " before a [ or \\ that is meant plainly.");
        return rest.remove();
    }

    /** Returns the pattern. */
    public String source() {
        return source;
    }

    /** Returns the text that every match starts with. */
    public String prefix() {
        return prefix;
    }

    /** Tells whether the whole text matches. */
    @SuppressWarnings("ReferenceEquality") // STAR is a marker
    public boolean matches(String text) {
        int step = 0;
        int afterStar = -1;
        int starEnd = 0;
        for (int at = 0; at < text.length(); ) {
            int point = text.codePointAt(at);
            if (step < steps.size() && steps.get(step) == STAR) {
                afterStar = ++step;
                starEnd = at;
            } else if (step < steps.size() && steps.get(step).test(point)) {
                step++;
                at += Character.charCount(point);
            } else if (afterStar >= 0) {
                // Only the last star needs to take more: whatever an earlier one could take, it can too.
                starEnd += Character.charCount(text.codePointAt(starEnd));
                at = starEnd;
                step = afterStar;
            } else {
                return false;
            }
        }
        return steps.subList(step, steps.size()).stream().allMatch(left -> left == STAR);
    }
}
