package dev.larder.cluster;

/** The caches. A node declares those of its {@link Role}. */
enum Shelf {
    /** Has refresh-ahead and stale-if-error. */
    ITEMS(Time.millis(60), Time.millis(2000)),
    /** Has composite keys, a soft timeout, and too little memory for its keys. */
    PARTS(0, Time.millis(2000)),
    /** Like {@link #ITEMS}, but with no memory at all. */
    DIRECT(Time.millis(15), Time.millis(2000)),
    /** Is read and hardly ever invalidated, so that two loads of a key have no excuse. */
    CALM(0, 0),
    /** The main source of the derived caches. It has no refresh-ahead, which would end their entries for other reasons. */
    PRICES(0, Time.millis(2000)),
    /** Is derived from {@link #PRICES} and others, and has stale-if-error. */
    PAGES(0, Time.millis(2000)),
    /** Is derived from {@link #PAGES} and from itself. */
    MENUS(0, 0);

    final long refreshAfter;
    final long staleIfError;

    Shelf(long refreshAfter, long staleIfError) {
        this.refreshAfter = refreshAfter;
        this.staleIfError = staleIfError;
    }

    boolean isDerived() {
        return this == PAGES || this == MENUS;
    }

    /** Tells whether memory has room for fewer keys than a round uses. */
    boolean evicts() {
        return this == PARTS || this == PRICES || this == PAGES;
    }
}
