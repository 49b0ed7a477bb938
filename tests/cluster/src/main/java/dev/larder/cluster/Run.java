package dev.larder.cluster;

import dev.larder.cluster.History.Call;
import dev.larder.cluster.History.Gap;
import dev.larder.cluster.History.Read;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** Nodes on one store, put through round after round. The seed decides the calls and faults, not their timing. */
final class Run implements AutoCloseable {
    /** The number of nodes that faults are aimed at. The writer and the inspector come after them. */
    static final int NODES = 3;

    private static final List<Role> ROLES = List.of(Role.BUILDER, Role.BUILDER, Role.READER, Role.WRITER);
    private static final int THREADS = 6;
    private static final int THREADS_ON_DERIVED = 2;
    private static final int THREADS_ON_DATABASE = 2;
    private static final int FAULTS_PER_ROUND = 3;
    private static final long HEALTHY_TIME = Time.millis(1200);

    /** Calls are fastest during an outage, and without a bound most of them would fall into one. */
    private static final int STEPS_PER_MILLI = 6;

    final Verdict verdict = new Verdict();

    private final Site site;
    private final @Nullable Database database;
    private final List<Fault> faults;
    private final SplittableRandom random;
    private final Recoveries recoveries = new Recoveries();
    private final ExecutorService threads =
            Executors.newFixedThreadPool(THREADS + THREADS_ON_DERIVED + THREADS_ON_DATABASE + 1);
    private final ScheduledExecutorService timer = Executors.newScheduledThreadPool(2);
    private final List<Node> nodes = new ArrayList<>();
    private final Node inspector;
    private final Deque<Fault> deck = new ArrayDeque<>();
    private volatile History history = new History();
    private volatile boolean faulty;
    private volatile boolean over;
    private int round;
    private long operations;

    /** Without a database, the run has no transactions. */
    Run(Site site, @Nullable Database database, long seed) {
        this.site = site;
        this.database = database;
        this.random = new SplittableRandom(seed);
        for (int id = 0; id < ROLES.size(); id++) {
            DataSource followed = database != null && id < NODES ? database.sourceOf(id) : null;
            nodes.add(new Node(id, site, ROLES.get(id), followed, node -> history.gaps.add(new Gap(node, Time.now()))));
        }
        inspector = new Node(ROLES.size(), site, Role.INSPECTOR, null, node -> {});
        faults = new ArrayList<>(site.faults());
        if (database != null) {
            faults.addAll(database.faults(nodes));
        }
    }

    /** Returns the number of reads whose values were judged, and of the changes by which they were judged. */
    long operations() {
        return operations;
    }

    /** Runs and judges one round: a healthy time, some faults, and a look at what is left once all is quiet. */
    void round() {
        round(FAULTS_PER_ROUND);
    }

    void roundWithEveryFault() {
        round(faults.size());
    }

    private void round(int faultCount) {
        List<Key> keys = Key.all(++round);
        Source source = new Source(keys);
        Calls calls = new Calls(history, source, timer);
        awaitRecovery();
        long recoveredBefore = recoveries.count();
        faulty = false;
        over = false;
        List<CompletableFuture<Void>> workers = new ArrayList<>();
        for (int i = 0; i < THREADS + THREADS_ON_DERIVED; i++) {
            Workload workload = new Workload(calls, nodes, round, random.split());
            Runnable step = i < THREADS ? () -> workload.step(faulty) : workload::stepOnDerived;
            workers.add(CompletableFuture.runAsync(() -> work(step), threads).thenRun(workload::finish));
        }
        for (int i = 0; database != null && i < THREADS_ON_DATABASE; i++) {
            DataSource direct = database.direct();
            Transactions transactions =
                    new Transactions(history, source, nodes.get(0).follower().orElseThrow(), round, random.split());
            workers.add(CompletableFuture.runAsync(() -> transactions.runUntil(() -> over, direct), threads));
        }
        CompletableFuture<Void> patrol = CompletableFuture.runAsync(() -> patrol(calls, keys), threads);
        try {
            Time.sleep(HEALTHY_TIME);
            long now = Time.now();
            if (nodes.stream().allMatch(Node::isUp) && recoveries.count() == recoveredBefore) {
                history.healthyUntil = now;
                verdict.count("rounds with a healthy start", 1);
            }
            faulty = true;
            for (int i = 0; i < faultCount; i++) {
                inject(nextFault());
            }
        } finally {
            over = true;
        }
        Time.await("every call has returned", () -> workers.stream().allMatch(CompletableFuture::isDone));
        workers.forEach(CompletableFuture::join);
        patrol.join();
        inspect(calls, keys);
        judge();
    }

    private void work(Runnable step) {
        long start = Time.now();
        for (long steps = 0; !over; steps++) {
            step.run();
            if (steps % 100 == 0) {
                Time.sleep(start + Time.millis(steps * THREADS / STEPS_PER_MILLI) - Time.now());
            }
        }
    }

    /** Reads all of memory again and again, so that an old value is seen before the next change removes it. */
    private void patrol(Calls calls, List<Key> keys) {
        while (!over) {
            nodes.forEach(node -> node.progress().ifPresent(history.progress::add));
            nodes.forEach(node -> node.declared(keys).forEach(key -> calls.tryGet(node, key)));
            Time.sleep(Time.millis(5));
        }
    }

    /** Deals the faults like cards, so that each has its turn before any has another. */
    private Fault nextFault() {
        if (deck.isEmpty()) {
            List<Fault> left = new ArrayList<>(faults);
            while (!left.isEmpty()) {
                deck.add(left.remove(random.nextInt(left.size())));
            }
        }
        return deck.remove();
    }

    private void inject(Fault fault) {
        long start = Time.now();
        Runnable cure = fault.start().apply(nodes.get(random.nextInt(NODES)));
        Time.sleep(Time.millis(random.nextInt(100, 550)));
        cure.run();
        verdict.count("faults: " + fault.name(), 1);
        if (fault.harm() != Fault.Harm.NONE) {
            awaitRepairs();
            history.upsets.add(new History.Upset(fault.harm(), start, Time.now()));
        }
        // One time in four, the next fault strikes during the recovery from a fault of a link.
        if (random.nextInt(4) > 0) {
            awaitRecovery();
            Time.sleep(Time.MAX_STALENESS + Time.millis(100));
        }
    }

    /** A node can look well before it has noticed anything, so each must first have had a heartbeat or two. */
    private void awaitRepairs() {
        for (Node node : nodes) {
            long beats = node.beats();
            Time.await("node " + node.id + " has a heartbeat", () -> node.beats() > beats + 2);
        }
        awaitRecovery();
    }

    private void awaitRecovery() {
        Time.await(
                "every node has its store back",
                () -> inspector.isUp() && nodes.stream().allMatch(Node::isUp));
    }

    private void inspect(Calls calls, List<Key> keys) {
        long lastCommit = Time.now();
        Time.await(
                "every node has applied the database's rows",
                () -> nodes.stream().flatMap(node -> node.progress().stream()).allMatch(at -> at.upTo() > lastCommit));
        Time.await("every load has ended", () -> nodes.stream().allMatch(Node::isIdle));
        awaitRecovery();
        history.replayedAt = Time.now();
        Time.sleep(Time.MAX_STALENESS);
        Stream.concat(Stream.of(inspector), nodes.stream())
                .flatMap(node -> node.declared(keys).map(key -> calls.peek(node, key, false)))
                .toList()
                .forEach(CompletableFuture::join);
    }

    private void judge() {
        History judged = history;
        history = new History();
        history.gaps.addAll(judged.gaps.stream()
                .filter(gap -> gap.time() > Time.now() - Time.millis(2000))
                .toList());
        judged.hasCopies = !site.nearerStoresOf(0).isEmpty();
        history.upsets.addAll(judged.upsets.stream()
                .filter(upset -> upset.to() > Time.now() - Time.millis(2000))
                .map(upset -> new History.Upset(Fault.Harm.REPEATS, upset.from(), upset.to()))
                .toList());
        Finality.check(judged, verdict);
        SingleLoad.check(judged, verdict);
        Integrity.check(judged, verdict);
        List<Call> answered = judged.reads.stream().map(Read::call).distinct().toList();
        operations += answered.size() + judged.invalidations.size() + judged.commits.size();
        verdict.count("rounds", 1);
        answered.forEach(call -> verdict.count("calls that got a value: " + call.kind, 1));
        verdict.count("invalidations committed in the database", judged.commits.size());
        verdict.count("loads", judged.loads.size());
        judged.invalidations.forEach(each -> verdict.count("invalidations and puts, " + each.delivery(), 1));
        judged.reads.forEach(read -> {
            if (read.source() != null && judged.sources.containsKey(read.text())) {
                verdict.count("derived entries from " + read.source(), 1);
            }
            if (read.source() != null) {
                verdict.count(read.stale() ? "entries, stale" : "entries from " + read.source(), 1);
            }
        });
    }

    @Override
    public void close() {
        threads.shutdownNow();
        nodes.forEach(Node::close);
        inspector.close();
        timer.shutdownNow();
        recoveries.close();
    }
}
