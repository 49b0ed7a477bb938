package dev.larder.cluster;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** What the checks of a run have found, and how much they had to go on. */
final class Verdict {
    private static final int MAX_EXAMPLES = 3;

    private final Map<String, Long> violations = new TreeMap<>();
    private final Map<String, Long> counts = new TreeMap<>();
    private final List<String> examples = new ArrayList<>();

    void violation(String rule, String evidence) {
        if (violations.merge(rule, 1L, Long::sum) <= MAX_EXAMPLES) {
            examples.add(rule + ": " + evidence);
        }
    }

    void count(String what, long amount) {
        counts.merge(what, amount, Long::sum);
    }

    /** Returns the number of violations of each rule that was broken. */
    Map<String, Long> violations() {
        return violations;
    }

    Map<String, Long> counts() {
        return counts;
    }

    List<String> examples() {
        return examples;
    }
}
