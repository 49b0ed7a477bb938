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

    /** Half of the keys expire all the time. The others outlive a round, so that expiry hides no old value. */
    long ttl() {
        return Time.millis(shelf == Shelf.CALM || item % 2 == 0 ? 25 : 20_000);
    }

    /** A store checks a tagged value twice, so one of its checks could fail unseen if all had tags. */
    boolean isTagged() {
        return shelf != Shelf.CALM && (group % 2 == 0 || item < 2);
    }

    @Override
    public String toString() {
        return shelf + ":" + prefix() + item;
    }
}
