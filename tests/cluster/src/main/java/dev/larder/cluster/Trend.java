package dev.larder.cluster;

import java.util.ArrayList;
import java.util.List;

/** One quantity, measured after each round. */
final class Trend {
    private final String name;
    private final long slack;
    private final List<Long> samples = new ArrayList<>();

    /** The slack is how much the quantity may vary without meaning anything. */
    Trend(String name, long slack) {
        this.name = name;
        this.slack = slack;
    }

    long add(long sample) {
        samples.add(sample);
        return sample;
    }

    /** Compares the last third with the middle one. In the first, pools and bounded logs are still filling. */
    boolean isFlat() {
        return medianOfThird(2) <= medianOfThird(1) + medianOfThird(1) / 10 + slack;
    }

    private long medianOfThird(int third) {
        int from = samples.size() * third / 3;
        int to = Math.max(from + 1, samples.size() * (third + 1) / 3);
        return samples.subList(from, to).stream().sorted().toList().get((to - from) / 2);
    }

    @Override
    public String toString() {
        return name + ", median of each third: " + medianOfThird(0) + ", " + medianOfThird(1) + ", " + medianOfThird(2)
                + (isFlat() ? " (flat)" : " (GROWING)");
    }
}
