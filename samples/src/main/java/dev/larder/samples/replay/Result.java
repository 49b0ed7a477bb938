package dev.larder.samples.replay;

/** What one cache did with the whole log. Each load is a call to the origin, and each hit is one saved. */
record Result(long size, String policy, long requests, long hits, long loads, long evictions) {

    double hitRate() {
        return requests == 0 ? 0 : (double) hits / requests;
    }

    /** Such a cache loaded each distinct key once, which no cache can beat. */
    boolean heldEveryKey() {
        return evictions == 0;
    }
}
