package dev.larder.core.eviction;

/**
 * The weight that the window should have. Each miss that a larger window would have saved raises it, and each hit that a
 * larger window would have cost lowers it, so it settles where the last slots of both spaces earn the same.
 *
 * <p>The window takes between 1% and 98% of the cache.
 */
final class WindowTarget {
    /** The window starts large because it can shrink at once, whereas each slot that it gains takes a miss. */
    private static final double FIRST_SHARE = 0.4;

    private static final double LEAST_SHARE = 0.01;
    private static final double GREATEST_SHARE = 0.98;

    /** How far the target may run ahead of the window. Evidence that is gathered meanwhile is about the old size. */
    private static final double LEAD = 0.08;

    // In entries. Misses are watched over half as many slots again as hits, so each of them counts for less.
    private static final double STEP_UP = 0.67;
    private static final double STEP_DOWN = 0.8;

    /** Steps are up to this much longer while the last hundred or so have agreed, as after a change of workload. */
    private static final double HASTE = 10;

    private static final double TREND_LENGTH = 100;

    private final long maxWeight;
    private double target;
    private double entryWeight = 1;

    /** From -1, when all recent steps went down, to 1. */
    private double trend;

    WindowTarget(long maxWeight) {
        this.maxWeight = maxWeight;
        this.target = FIRST_SHARE * maxWeight;
    }

    /** Returns the target, which has room for at least one ordinary entry. */
    long weight() {
        return Math.min(maxWeight, (long) Math.max(target, entryWeight));
    }

    void setEntryWeight(double mean) {
        entryWeight = mean;
    }

    /** Returns how fast old uses should fade, from 0 to 1. Where a small window does best, popularity lasts. */
    double paceOfFading() {
        return Math.min(1, 0.3 + 3 * target / maxWeight);
    }

    /** Only an urgent step is hastened, since the entries that it pushes out of the main space are gone for good. */
    void raise(long windowWeight, boolean urgent) {
        double limit = Math.min(GREATEST_SHARE * maxWeight, windowWeight + Math.max(LEAD * maxWeight, entryWeight));
        target = Math.max(target, Math.min(limit, target + STEP_UP * stride(1, urgent)));
    }

    void lower() {
        target = Math.max(LEAST_SHARE * maxWeight, target - STEP_DOWN * stride(-1, true));
    }

    private double stride(int direction, boolean urgent) {
        trend += (direction - trend) / TREND_LENGTH;
        return entryWeight * (urgent && trend * direction > 0 ? 1 + HASTE * trend * trend : 1);
    }
}
