package dev.larder.benchmarks;

import dev.larder.samples.replay.Requests;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Prints the tables of docs/performance.md; started by {@code benchmarks/run}. */
public final class Main {
    private interface Part {
        void print() throws Exception;
    }

    private Main() {}

    /** Takes the name of a part, or "all", and an access log for the replay. */
    public static void main(String[] arguments) throws Exception {
        String log = arguments.length > 1 ? arguments[1] : null;
        // Before anything long, so that a bad file is found at once.
        List<String> requests = List.of("all", "replay").contains(arguments[0])
                ? Requests.read(log, Integer.getInteger("requests", Integer.MAX_VALUE))
                : List.of();
        Map<String, Part> parts = new LinkedHashMap<>();
        parts.put("memory", Comparisons::memory);
        parts.put("styles", Comparisons::styles);
        parts.put("jcache", Comparisons::jcache);
        parts.put("stores", StoreHits::print);
        parts.put("heap", Heap::print);
        parts.put("scale", Comparisons::scale);
        parts.put("tags", TagCost::print);
        parts.put("stall", InvalidationStall::print);
        parts.put("hitrates", () -> HitRates.print(List.of(arguments).subList(1, arguments.length)));
        parts.put("replay", () -> TwoTiers.print(requests));
        parts.put("faults", Faults::print);
        parts.put("commits", CommitDelay::print);
        for (Map.Entry<String, Part> part : parts.entrySet()) {
            if (arguments[0].equals("all") || arguments[0].equals(part.getKey())) {
                part.getValue().print();
            }
        }
        System.exit(0); // a peer that was cut off can leave threads behind
    }
}
