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

    /** Takes one step. Clearing all caches would excuse every load, so the healthy part of a round does without. */
    void step(boolean mayClearAll) {
        int dice = random.nextInt(1000);
        if (dice < 15) {
            change(key(CHANGING.get(random.nextInt(CHANGING.size()))), mayClearAll);
        } else if (dice == 15 && random.nextInt(3) == 0) {
            straggle();
        } else if (dice < 20) {
            stampede(key(Shelf.CALM));
        } else {
            Shelf shelf = dice < 40 ? Shelf.DIRECT : dice < 100 ? Shelf.CALM : dice < 300 ? Shelf.PARTS : Shelf.ITEMS;
            leave(read(node(), key(shelf), manner(), random.nextBoolean()));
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
            leave(calls.lookup(node(), key, slow(), false));
        }
        Manner manner = slow();
        for (int i = 0; i <= nodes.size(); i++) {
            leave(calls.getEntry(nodes.get(i % nodes.size()), key, manner, false));
        }
    }

    /** Loads of a new key go on for longer than {@code maxStaleness} after its invalidation, and then have company. */
    private void straggle() {
        Key key = new Key(Shelf.ITEMS, round, random.nextInt(Key.GROUPS, Integer.MAX_VALUE), 0);
        Manner dawdling = new Manner(2 * Time.MAX_STALENESS, false);
        Supplier<CompletableFuture<?>> allRead = () -> CompletableFuture.allOf(nodes.stream()
                .map(node -> calls.getEntry(node, key, dawdling, false))
                .toArray(CompletableFuture<?>[]::new));
        CompletableFuture<?> early = allRead.get();
        CompletableFuture<?> late = calls.invalidate(node(), key, Reach.KEY, false)
                .thenCompose(done -> calls.after(Time.MAX_STALENESS + Time.millis(10)))
                .thenCompose(due -> allRead.get());
        leave(CompletableFuture.allOf(early, late));
    }

    private void change(Key key, boolean mayClearAll) {
        Node node = node();
        Node rival = random.nextBoolean() ? node : node();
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
        CompletableFuture<?> change = random.nextInt(5) == 0
                ? calls.put(node, key, blocking)
                : calls.invalidate(node, key, reach(key, mayClearAll), blocking);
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

    private Node node() {
        return nodes.get(random.nextInt(nodes.size()));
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
