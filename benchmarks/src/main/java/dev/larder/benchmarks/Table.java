package dev.larder.benchmarks;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** A Markdown table, and the formats of what goes into one. */
final class Table {
    private final List<String> lines = new ArrayList<>();

    Table(String... headings) {
        row(headings);
        lines.add("|---".repeat(headings.length) + "|");
    }

    void row(String... cells) {
        lines.add("| " + String.join(" | ", cells) + " |");
    }

    void print() {
        System.out.println(String.join("\n", lines) + "\n");
    }

    static String time(double nanos) {
        if (nanos >= 1e8) {
            return String.format(Locale.ROOT, "%.1f s", nanos / 1e9);
        }
        return nanos >= 1000
                ? String.format(Locale.ROOT, "%.1f \u00b5s", nanos / 1000)
                : String.format(Locale.ROOT, "%.0f ns", nanos);
    }

    static String number(double value) {
        return String.format(Locale.ROOT, "%.2f", value);
    }

    static String count(long value) {
        return String.format(Locale.ROOT, "%,d", value);
    }

    static String atMost(double ratio, double target) {
        return "at most " + number(target) + (ratio <= target ? "" : ": **missed**");
    }

    static double median(List<Double> values) {
        return values.stream().sorted().toList().get(values.size() / 2);
    }
}
