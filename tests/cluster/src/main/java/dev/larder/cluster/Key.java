package dev.larder.cluster;

import dev.larder.CompositeKey;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One of the keys of a round. They come in groups, which a prefix or leading parts select. */
record Key(Shelf shelf, int round, int group, int item) {
    static final int GROUPS = 6;
    static final int ITEMS = 4;

    static List<Key> all(int round) {
        return Arrays.stream(Shelf.values())
                .flatMap(shelf ->
                        IntStream.range(0, GROUPS * ITEMS).mapToObj(i -> new Key(shelf, round, i / ITEMS, i % ITEMS)))
                .toList();
    }

    static Key of(Shelf shelf, Object cacheKey) {
        List<?> parts = cacheKey instanceof CompositeKey composite
                ? composite.parts()
                : List.of(cacheKey.toString().split("/", -1));
        return new Key(shelf, number(parts.get(0)), number(parts.get(1)), number(parts.get(2)));
    }

    private static int number(@Nullable Object part) {
        return Integer.parseInt(String.valueOf(part));
    }

    /** Returns the key as its cache knows it. */
    Object cacheKey() {
        return shelf == Shelf.PARTS ? CompositeKey.of(round, group, item) : prefix() + item;
    }

    String prefix() {
        return round + "/" + group + "/";
    }

    /**
     * Half of the keys expire all the time. The others outlive a round, so that expiry hides no old value. Derived keys
     * expire through their sources.
     */
    long ttl() {
        return Time.millis(shelf == Shelf.CALM || (item % 2 == 0 && !shelf.isDerived()) ? 25 : 20_000);
    }

    /** A store checks a tagged value twice, so one of its checks could fail unseen if all had tags. */
    boolean isTagged() {
        return shelf != Shelf.CALM && !shelf.isDerived() && (group % 2 == 0 || item < 2);
    }

    /** Returns the keys that this key's loader reads. The longest chain has four derived levels. */
    List<Key> sources() {
        return switch (shelf) {
            case PAGES ->
                switch (group) {
                    case 1 -> List.of(on(Shelf.PRICES), new Key(Shelf.PRICES, round, GROUPS - 1, item));
                    case 2 -> List.of(on(Shelf.PRICES), on(Shelf.PARTS));
                    case 3 -> List.of(on(Shelf.ITEMS));
                    case 4 -> List.of(on(Shelf.PRICES), on(Shelf.DIRECT));
                    default -> List.of(on(Shelf.PRICES));
                };
            case MENUS ->
                group % 3 == 0
                        ? List.of(on(Shelf.PAGES))
                        : List.of(on(Shelf.PAGES), new Key(shelf, round, group - 1, item));
            default -> List.of();
        };
    }

    /** Returns the key with the same numbers in another cache. */
    Key on(Shelf other) {
        return new Key(other, round, group, item);
    }

    @Override
    public String toString() {
        return shelf + ":" + prefix() + item;
    }
}
