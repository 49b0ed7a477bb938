package dev.larder.cluster;

/** The caches that every node declares. */
enum Shelf {
    /** Has refresh-ahead and stale-if-error. */
    ITEMS(Time.millis(60), Time.millis(2000)),
    /** Has composite keys, a soft timeout, and too little memory for its keys. */
    PARTS(0, Time.millis(2000)),
    /** Like {@link #ITEMS}, but with no memory at all. */
    DIRECT(Time.millis(15), Time.millis(2000)),
    /** Is read and hardly ever invalidated, so that two loads of a key have no excuse. */
    CALM(0, 0);

    final long refreshAfter;
    final long staleIfError;

    Shelf(long refreshAfter, long staleIfError) {
        this.refreshAfter = refreshAfter;
        this.staleIfError = staleIfError;
    }
}
