package dev.larder.cluster;

import java.util.EnumSet;
import java.util.Set;

/** Which caches a node declares. */
enum Role {
    /** Declares every cache. */
    BUILDER(EnumSet.allOf(Shelf.class)),
    /** Reads menus without having declared what they are made of. */
    READER(EnumSet.complementOf(EnumSet.of(Shelf.PRICES, Shelf.PAGES))),
    /** Changes prices, and knows of no derived cache. */
    WRITER(EnumSet.of(Shelf.PRICES)),
    /** Has no memory, so that it sees what the other nodes' memory hides. */
    INSPECTOR(EnumSet.allOf(Shelf.class));

    @SuppressWarnings("ImmutableEnumChecker") // never changed
    final Set<Shelf> shelves;

    Role(Set<Shelf> shelves) {
        this.shelves = shelves;
    }
}
