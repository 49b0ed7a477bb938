package dev.larder.cluster;

import dev.larder.cluster.Calls.Reach;
import dev.larder.cluster.Loaders.Manner;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

/** The random calls of one thread. Chance alone rarely hits a race, so changes come with reads around them. */
final class Workload {
    private static final int MAX_UNFINISHED = 8;
    private static final List<Shelf> CHANGING = List.of(Shelf.ITEMS, Shelf.PARTS, Shelf.DIRECT);
    private static final Manner PROMPT = new Manner(0, false);

    private final Calls calls;
    private final List<Node> nodes;
    private final int round;
    private final SplittableRandom random;
    private final Deque<CompletableFuture<?>> unfinished = new ArrayDeque<>();

    Workload(Calls calls, List<Node> nodes, int round, SplittableRandom random) {
        this.calls = calls;
        this.nodes = nodes;
        this.round = round;
        this.random = random;
    }

    /** Takes one step on the caches that are not derived. Clearing all caches would excuse every load, so the healthy part of a round does without. */
    void step(boolean mayClearAll) {
        int dice = random.nextInt(1000);
        if (dice < 15) {
            Key key = key(CHANGING.get(random.nextInt(CHANGING.size())));
            change(key, key, mayClearAll);
        } else if (dice == 15 && random.nextInt(3) == 0) {
            straggle();
        } else if (dice < 20) {
            stampede(key(Shelf.CALM));
        } else {
            Shelf shelf = dice < 40 ? Shelf.DIRECT : dice < 100 ? Shelf.CALM : dice < 300 ? Shelf.PARTS : Shelf.ITEMS;
            leave(read(node(shelf), key(shelf), manner(), random.nextBoolean()));
        }
    }

    /** Takes one step on the derived caches and their main source. */
    void stepOnDerived() {
        int dice = random.nextInt(1000);
        if (dice < 25) {
            Key price = key(Shelf.PRICES);
            change(price, price.on(random.nextInt(3) == 0 ? Shelf.PAGES : Shelf.MENUS), false);
        } else if (dice < 30) {
            Key middle = key(random.nextBoolean() ? Shelf.PAGES : Shelf.MENUS);
            change(middle, middle.on(Shelf.MENUS), false);
        } else {
            Shelf shelf = dice < 150 ? Shelf.PRICES : dice < 400 ? Shelf.PAGES : Shelf.MENUS;
            leave(read(node(shelf), key(shelf), manner(), random.nextBoolean()));
        }
    }

    private CompletableFuture<?> read(Node node, Key key, Manner manner, boolean blocking) {
        int dice = random.nextInt(200);
        if (dice < 1 && key.shelf() != Shelf.CALM) {
            return calls.refresh(node, key, manner, blocking);
        } else if (dice < 8) {
            return calls.getAll(node, List.of(key, key(key.shelf()), key(key.shelf())), manner, blocking);
        } else if (dice < 18) {
            return calls.lookup(node, key, manner, blocking);
        } else if (dice < 26) {
            return calls.peek(node, key, blocking);
        }
        return dice < 70 ? calls.get(node, key, manner, blocking) : calls.getEntry(node, key, manner, blocking);
    }

    /** All nodes ask for a key at once, at times just after a lookup has. */
    private void stampede(Key key) {
        if (random.nextBoolean()) {
            leave(calls.lookup(node(key.shelf()), key, slow(), false));
        }
        Manner manner = slow();
        for (int i = 0; i <= Run.NODES; i++) {
            leave(calls.getEntry(nodes.get(i % Run.NODES), key, manner, false));
        }
    }

    /** Loads of a new key go on for longer than {@code maxStaleness} after its invalidation, and then have company. */
    private void straggle() {
        Key key = new Key(Shelf.ITEMS, round, random.nextInt(Key.GROUPS, Integer.MAX_VALUE), 0);
        Manner dawdling = new Manner(2 * Time.MAX_STALENESS, false);
        Supplier<CompletableFuture<?>> allRead = () -> CompletableFuture.allOf(nodes.stream()
                .filter(node -> node.declares(key.shelf()))
                .map(node -> calls.getEntry(node, key, dawdling, false))
                .toArray(CompletableFuture<?>[]::new));
        CompletableFuture<?> early = allRead.get();
        CompletableFuture<?> late = calls.invalidate(node(key.shelf()), key, Reach.KEY, false)
                .thenCompose(done -> calls.after(Time.MAX_STALENESS + Time.millis(10)))
                .thenCompose(due -> allRead.get());
        leave(CompletableFuture.allOf(early, late));
    }

    /** Changes a key amid reads of another, which is the same or is derived from it. */
    private void change(Key changed, Key key, boolean mayClearAll) {
        // Any node may invalidate a source, by its name if need be.
        Node writer = changed.shelf() == Shelf.PRICES ? nodes.get(random.nextInt(nodes.size())) : node(changed.shelf());
        Node node = writer.declares(key.shelf()) ? writer : node(key.shelf());
        Node rival = random.nextBoolean() ? node : node(key.shelf());
        int before = random.nextInt(6);
        if (before < 3) {
            leave(
                    switch (before) {
                        case 0 -> calls.refresh(rival, key, slow(), false);
                        case 1 -> calls.lookup(rival, key, slow(), false);
                        default -> calls.getEntry(rival, key, slow(), false);
                    });
            LockSupport.parkNanos(random.nextLong(Time.millis(2)));
        }
        boolean blocking = random.nextInt(3) == 0;
        CompletableFuture<?> change = random.nextInt(5) == 0 && writer.declares(changed.shelf())
                ? calls.put(writer, changed, blocking)
                : calls.invalidate(writer, changed, reach(changed, mayClearAll), blocking);
        if (random.nextBoolean()) {
            leave(read(node, key, manner(), false));
        }
        // Not awaited, so that a stalled node does not hold up the calls of the others.
        Manner after = random.nextBoolean() ? PROMPT : manner();
        leave(change.thenCompose(done -> calls.getEntry(node, key, after, false)));
    }

    private Reach reach(Key key, boolean mayClearAll) {
        int dice = random.nextInt(200);
        if (dice < 1) {
            return mayClearAll ? Reach.ALL_CACHES : Reach.CACHE;
        } else if (dice < 3) {
            return Reach.CACHE;
        } else if (dice < 9 && key.shelf() != Shelf.PARTS) {
            return Reach.PATTERN;
        } else if (dice < 25) {
            return Reach.GROUP;
        } else if (dice < 105 && key.isTagged()) {
            return dice < 45 ? Reach.TAG_IN_ALL_CACHES : Reach.TAG;
        }
        return dice < 130 ? Reach.KEYS : Reach.KEY;
    }

    private Manner manner() {
        int dice = random.nextInt(100);
        return dice < 10 ? slow() : dice < 14 ? new Manner(0, true) : PROMPT;
    }

    private Manner slow() {
        return new Manner(random.nextLong(Time.millis(1), Time.millis(12)), random.nextInt(4) == 0);
    }

    private Node node(Shelf shelf) {
        Node node = nodes.get(random.nextInt(nodes.size()));
        return node.declares(shelf) ? node : node(shelf);
    }

    /** Low groups are hot and meet many races. High ones are cold, so an old value there lasts until it is seen. */
    private Key key(Shelf shelf) {
        int group = Math.min(random.nextInt(Key.GROUPS), random.nextInt(Key.GROUPS));
        return new Key(shelf, round, group, random.nextInt(Key.ITEMS));
    }

    /** Lets the call go on while the thread makes others. */
    private void leave(CompletableFuture<?> call) {
        if (!call.isDone()) {
            unfinished.removeIf(CompletableFuture::isDone);
            unfinished.add(call);
            if (unfinished.size() > MAX_UNFINISHED) {
                CompletableFuture.anyOf(unfinished.toArray(CompletableFuture<?>[]::new))
                        .join();
            }
        }
    }

    void finish() {
        unfinished.forEach(CompletableFuture::join);
    }
}
