package dev.larder.benchmarks;

import dev.larder.benchmarks.Peer.Node;
import dev.larder.servers.FaultyProxy;
import dev.larder.servers.RedisServer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What each cache does under races and outages, with two clients of which the first is behind a faulty proxy. */
final class Faults {
    private static final List<Peer> PEERS =
            List.of(Peer.SPRING, Peer.SPRING_LOCKING, Peer.JETCACHE, Peer.REDISSON, Peer.LARDER);
    private static final long LOAD_MILLIS = 200;
    private static final long PATIENCE_SECONDS = 5;
    private static final long CUT_MILLIS = 8000;
    private static final long RECOVERY_SECONDS = 30;

    private final Peer peer;
    private final FaultyProxy link;
    private final Node a;
    private final Node b;
    private final ExecutorService threads;

    private interface Trial {
        String run(Faults faults) throws Exception;
    }

    private Faults(Peer peer, FaultyProxy link, Node a, Node b, ExecutorService threads) {
        this.peer = peer;
        this.link = link;
        this.a = a;
        this.b = b;
        this.threads = threads;
    }

    static void print() throws Exception {
        Map<String, Trial> trials = new LinkedHashMap<>();
        trials.put("a slow load overlaps an invalidation: old value stays", Faults::overlap);
        trials.put("32 callers of one cold key: loads", Faults::stampede);
        trials.put("ten keys at once, 200 ms a load", Faults::tenKeys);
        trials.put("a read while Redis is unreachable; the next read", Faults::unreachable);
        trials.put("an invalidation made while cut off arrives", Faults::invalidateWhileCut);
        trials.put("a node that was cut off catches up", Faults::catchUp);
        Table table = new Table(Stream.concat(Stream.of(""), PEERS.stream().map(peer -> peer.title))
                .toArray(String[]::new));
        for (Map.Entry<String, Trial> trial : trials.entrySet()) {
            List<String> cells = new ArrayList<>(List.of(trial.getKey()));
            for (Peer peer : PEERS) {
                System.err.println(peer + ": " + trial.getKey());
                cells.add(run(peer, trial.getValue()));
            }
            table.row(cells.toArray(String[]::new));
        }
        table.print();
    }

    private static String run(Peer peer, Trial trial) throws Exception {
        ExecutorService threads = Executors.newCachedThreadPool();
        try (RedisServer server = RedisServer.start();
                FaultyProxy link = FaultyProxy.to(server.port());
                Node a = peer.connect(link.port());
                Node b = peer.connect(server.port())) {
            List.of(a, b).forEach(node -> node.get("warm-up", key -> "v"));
            try {
                return trial.run(new Faults(peer, link, a, b, threads));
            } finally {
                link.heal();
                threads.shutdownNow();
            }
        }
    }

    private static String slowly(String value) {
        pause(LOAD_MILLIS);
        return value;
    }

    private static void pause(long millis) {
        new CompletableFuture<Boolean>()
                .completeOnTimeout(true, millis, TimeUnit.MILLISECONDS)
                .join();
    }

    private String overlap() throws Exception {
        int stale = 0;
        for (int i = 0; i < 10; i++) {
            String key = "key" + i;
            CountDownLatch loading = new CountDownLatch(1);
            Future<String> slow = threads.submit(() -> a.get(key, asked -> {
                loading.countDown();
                return slowly("old");
            }));
            loading.await();
            b.invalidate(key);
            slow.get();
            pause(LOAD_MILLIS);
            stale += Stream.of(a, b)
                            .anyMatch(node -> node.get(key, asked -> "new").equals("old"))
                    ? 1
                    : 0;
        }
        return stale + " of 10";
    }

    private String stampede() throws InterruptedException {
        AtomicInteger loads = new AtomicInteger();
        together(32, i -> "cold", key -> slowly("v" + loads.incrementAndGet()));
        return loads.toString();
    }

    private String tenKeys() throws InterruptedException {
        long start = System.nanoTime();
        together(10, i -> "key" + i, Faults::slowly);
        return Table.time((double) System.nanoTime() - start);
    }

    private void together(int callers, IntFunction<String> keys, Function<String, String> loader)
            throws InterruptedException {
        threads.invokeAll(IntStream.range(0, callers)
                .<Callable<String>>mapToObj(i -> () -> (i % 2 == 0 ? a : b).get(keys.apply(i), loader))
                .toList());
    }

    private String unreachable() throws InterruptedException {
        link.drop();
        return timedRead("first") + "; " + timedRead("second");
    }

    private String timedRead(String key) throws InterruptedException {
        long start = System.nanoTime();
        String outcome = "";
        try {
            threads.submit(() -> a.get(key, asked -> "v")).get(PATIENCE_SECONDS, TimeUnit.SECONDS);
        } catch (TimeoutException e) {
            return "over " + PATIENCE_SECONDS + " s";
        } catch (ExecutionException e) {
            outcome = ", then it throws";
        }
        return String.format(Locale.ROOT, "%.1f s%s", (System.nanoTime() - start) / 1e9, outcome);
    }

    private String invalidateWhileCut() {
        b.get("key", key -> "old");
        link.cut();
        pause(LOAD_MILLIS);
        CompletableFuture<Void> invalidation = CompletableFuture.runAsync(() -> a.invalidate("key"), threads);
        pause(CUT_MILLIS);
        link.heal();
        return seesTheNewValue(b) ? "yes" : invalidation.isCompletedExceptionally() ? "no, it throws" : "no";
    }

    private String catchUp() {
        if (!peer.hasMemory) {
            return "no memory tier";
        }
        a.get("key", key -> "old");
        a.get("key", key -> "old");
        link.cut();
        pause(LOAD_MILLIS);
        b.invalidate("key");
        pause(LOAD_MILLIS);
        link.heal();
        return seesTheNewValue(a) ? "yes" : "no";
    }

    private boolean seesTheNewValue(Node node) {
        for (long waited = 0; waited < RECOVERY_SECONDS * 1000; waited += LOAD_MILLIS) {
            if (CompletableFuture.supplyAsync(() -> node.get("key", key -> "new"), threads)
                    .exceptionally(failure -> "failed")
                    .join()
                    .equals("new")) {
                return true;
            }
            pause(LOAD_MILLIS);
        }
        return false;
    }
}
