package dev.larder.core.values;

import java.net.URL;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The numbered nodes of a value that is being read, and the work that waits for a cycle to close: an object cannot be
 * hashed while its fields are being read, and a record cannot be referred to before its constructor has run.
 *
 * <p>Sets and maps whose keys have more than 20 million parts in all are refused. So are a cycle of records, and a
 * record whose constructor changes its own result.
 */
final class Graph {
    private static final int NO_CYCLE = Integer.MAX_VALUE;

    /** A few bytes of sets that share their subsets take for ever to hash, so the parts to be hashed are counted. */
    private static final double MAX_HASHED = 20_000_000;

    /** One numbered node. */
    static final class Node {
        private final int number;
        private final double weightBefore;
        private @Nullable Object value;
        private boolean open = true;
        private double weight = 1;

        private Node(int number, double weightBefore) {
            this.number = number;
            this.weightBefore = weightBefore;
        }

        /** Lets references reach the value while its parts are still being read. */
        <T> T publish(T made) {
            value = made;
            return made;
        }
    }

    /** Stands for a reference to a node that has no value yet. */
    record Pending(Node node, DeclaredType declared) {}

    private final List<Node> nodes = new ArrayList<>();
    private final List<Runnable> links = new ArrayList<>();
    private final List<Runnable> fills = new ArrayList<>();
    private int cycleStart = NO_CYCLE;
    private int references;

    /** The parts read so far, with shared ones counted each time, but not the fields of plain objects. */
    private double weight;

    private double hashed;

    Node open() {
        Node node = new Node(nodes.size(), weight);
        nodes.add(node);
        return node;
    }

    void close(Node node, @Nullable Object value, boolean hashesItsParts) {
        weight = hashesItsParts ? weight : node.weightBefore;
        node.weight = weight - node.weightBefore;
        node.value = value;
        node.open = false;
        if (node.number == cycleStart) {
            links.forEach(Runnable::run);
            fills.forEach(Runnable::run);
            if (fills.size() > 1) { // a hash code may have read a set that was filled later
                fills.forEach(Runnable::run);
            }
            links.clear();
            fills.clear();
            cycleStart = NO_CYCLE;
        }
    }

    int size() {
        return nodes.size();
    }

    void countPart() {
        weight++;
    }

    double weight() {
        return weight;
    }

    int references() {
        return references;
    }

    /** Returns how much work is waiting, which grows when a part comes back incomplete. */
    int waiting() {
        return links.size() + fills.size();
    }

    Object refer(int number, DeclaredType declared) {
        Node node = nodes.get(number);
        references++;
        weight += node.weight;
        if (node.open) {
            cycleStart = Math.min(cycleStart, number);
        } else if (node.value == null) {
            throw Refusal.unreadable("refers into a field that its class no longer has");
        }
        return node.value != null ? node.value : new Pending(node, declared);
    }

    /** Hands the part over now, or once it exists. */
    void link(@Nullable Object part, Consumer<@Nullable Object> target) {
        if (part instanceof Pending) {
            links.add(() -> target.accept(resolve(part)));
        } else {
            target.accept(part);
        }
    }

    private static @Nullable Object resolve(@Nullable Object part) {
        return part instanceof Pending pending ? checked(pending.node.value, pending.declared) : part;
    }

    static @Nullable Object checked(@Nullable Object part, DeclaredType declared) {
        if (part != null && !declared.raw.isInstance(part) && !(part instanceof Pending)) {
            throw Refusal.unreadable(
                    "was stored as a " + part.getClass().getTypeName() + ", where " + declared + " is declared");
        }
        return part;
    }

    /** Returns a part that is needed at once, to make something immutable. */
    static @Nullable Object now(@Nullable Object part) {
        if (part instanceof Pending) {
            throw immutableCycle();
        }
        return part;
    }

    static Refusal immutableCycle() {
        return Refusal.unreadable("is part of a cycle that runs through records or other immutable objects, and cannot"
                + " be built again. Break the cycle with an id, or use a plain class");
    }

    /**
     * Puts the parts into the container, which for a map are keys and values in turn.
     *
     * @param referencesBefore the count from before the parts were read
     */
    void fill(Object container, List<@Nullable Object> parts, int referencesBefore, double keyWeight) {
        boolean comparesKeys =
                container instanceof Set || container instanceof Map || container instanceof PriorityQueue;
        hashed += comparesKeys ? keyWeight : 0;
        if (hashed > MAX_HASHED) {
            throw Refusal.unreadable("has keys that would take too long to hash. Use simpler keys");
        }
        boolean mayBeIncomplete = cycleStart != NO_CYCLE && references != referencesBefore;
        if (mayBeIncomplete && (comparesKeys || parts.stream().anyMatch(Pending.class::isInstance))) {
            fills.add(() -> {
                parts.replaceAll(Graph::resolve);
                put(container, parts, comparesKeys);
            });
        } else {
            put(container, parts, comparesKeys);
        }
    }

    @SuppressWarnings("unchecked")
    private static void put(Object container, List<@Nullable Object> parts, boolean comparesKeys) {
        int step = container instanceof Map ? 2 : 1;
        for (int i = 0; comparesKeys && i < parts.size(); i += step) {
            if (parts.get(i) instanceof URL) {
                throw Refusal.unreadable("has a URL as a key, whose hash code asks the network. Use a URI");
            }
        }
        int size;
        if (container instanceof Map) {
            Map<@Nullable Object, @Nullable Object> map = (Map<@Nullable Object, @Nullable Object>) container;
            if (!map.isEmpty()) {
                map.clear();
            }
            for (int i = 0; i < parts.size(); i += 2) {
                map.put(parts.get(i), parts.get(i + 1));
            }
            size = map.size();
        } else {
            Collection<@Nullable Object> all = (Collection<@Nullable Object>) container;
            if (!all.isEmpty()) {
                all.clear();
            }
            all.addAll(parts);
            size = all.size();
        }
        if (size * step != parts.size()) {
            throw Refusal.unreadable("would lose elements that have become equal. Do not change them inside a set");
        }
    }
}
