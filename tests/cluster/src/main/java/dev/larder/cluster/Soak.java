package dev.larder.cluster;

import dev.larder.servers.PostgresServer;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** The checker as a program. It stops at the first round with a violation. */
public final class Soak {
    private static final int VIOLATED = 3;
    private static final int NOT_FLAT = 4;
    private static final int OUT_OF_TIME = 5;

    /** The number of threads follows each round's bursts, so a median of fewer than ten can look like growth. */
    private static final int ROUNDS_FOR_TRENDS = 30;

    private Soak() {}

    /** Takes the store (as {@link Site#start} names it), the least operations and rounds, the most seconds and the seed. */
    public static void main(String[] arguments) {
        if (arguments.length != 5 || !Stream.of(arguments).skip(1).allMatch(number -> number.matches("\\d{1,12}"))) {
            System.err.println("Usage: Soak redis|cluster|sentinel|file|postgres|chain OPERATIONS ROUNDS SECONDS SEED");
            System.exit(2);
        }
        int status = 1;
        System.out.println(arguments[0] + ", seed " + arguments[4]);
        if (!PostgresServer.isInstalled()) {
            System.out.println("PostgreSQL is not installed, so invalidations that a database commits are not checked");
        }
        try (Site site = Site.start(arguments[0]);
                Database database = PostgresServer.isInstalled() ? new Database() : null;
                Run run = new Run(site, database, Long.parseLong(arguments[4]))) {
            status = soak(
                    site,
                    run,
                    Long.parseLong(arguments[1]),
                    Long.parseLong(arguments[2]),
                    Long.parseLong(arguments[3]));
        } catch (RuntimeException e) {
            System.getLogger("soak").log(System.Logger.Level.ERROR, "The run broke down", e);
        }
        System.exit(status);
    }

    private static int soak(Site site, Run run, long operations, long rounds, long seconds) {
        Trend heap = new Trend("heap in KiB", 512);
        Trend threads = new Trend("threads", 10);
        Trend records = new Trend("keys or rows", 100);
        long start = Time.now();
        long elapsed = 0;
        System.out.println("round  seconds  operations  heap KiB  threads  keys or rows");
        for (int round = 1;
                (run.operations() < operations || round <= rounds)
                        && elapsed < seconds
                        && run.verdict.violations().isEmpty();
                round++) {
            run.round();
            elapsed = TimeUnit.NANOSECONDS.toSeconds(Time.now() - start);
            System.out.printf(
                    "%5d %8d %11d %9d %8d %13d%n",
                    round,
                    elapsed,
                    run.operations(),
                    heap.add(liveHeap() / 1024),
                    threads.add(ManagementFactory.getThreadMXBean().getThreadCount()),
                    records.add(site.records()));
        }
        run.verdict.counts().forEach((what, count) -> System.out.printf("%11d  %s%n", count, what));
        run.verdict.examples().forEach(System.out::println);
        long played = run.verdict.counts().getOrDefault("rounds", 0L);
        if (!run.verdict.violations().isEmpty()) {
            System.out.println("VIOLATED: " + run.verdict.violations());
            return VIOLATED;
        } else if (run.operations() < operations || played < rounds) {
            System.out.println("OUT OF TIME, with no violation in " + run.operations() + " operations");
            return OUT_OF_TIME;
        }
        List<Trend> trends = played < ROUNDS_FOR_TRENDS ? List.of() : List.of(heap, threads, records);
        trends.forEach(System.out::println);
        System.out.println("No violation in " + run.operations() + " operations and " + elapsed + " s");
        return trends.stream().allMatch(Trend::isFlat) ? 0 : NOT_FLAT;
    }

    private static long liveHeap() {
        ManagementFactory.getMemoryMXBean().gc();
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    }
}
