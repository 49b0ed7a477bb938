package dev.larder.benchmarks;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs JMH cases in rounds of one fork each, so that a machine which changes its speed treats them all alike. */
final class Jmh {
    private static final int ROUNDS = Integer.getInteger("rounds", 3);

    /** One benchmark method, with its parameters as name and value in turn. */
    record Case(Class<?> type, String method, int threads, List<String> parameters) {
        static Case of(Class<?> type, String method, int threads, String... parameters) {
            return new Case(type, method, threads, List.of(parameters));
        }
    }

    /** The medians of all iterations, per operation. */
    record Score(double nanos, double bytes) {}

    private final Map<Case, List<IterationResult>> results = new LinkedHashMap<>();

    Jmh(Collection<Case> cases) throws RunnerException {
        cases.forEach(each -> results.put(each, new ArrayList<>()));
        for (int round = 1; round <= ROUNDS; round++) {
            for (Map.Entry<Case, List<IterationResult>> each : results.entrySet()) {
                Case next = each.getKey();
                System.err.printf(
                        "round %d of %d: %s %s on %d thread(s)%n",
                        round, ROUNDS, next.method(), next.parameters(), next.threads());
                run(next).getBenchmarkResults().forEach(fork -> each.getValue().addAll(fork.getIterationResults()));
            }
        }
    }

    private static RunResult run(Case next) throws RunnerException {
        ChainedOptionsBuilder options = new OptionsBuilder()
                .include(next.type().getName() + "." + next.method() + "$")
                .mode(Mode.AverageTime)
                .timeUnit(TimeUnit.NANOSECONDS)
                .threads(next.threads())
                .forks(1)
                .warmupIterations(3)
                .warmupTime(TimeValue.seconds(1))
                .measurementIterations(5)
                .measurementTime(TimeValue.milliseconds(500))
                .jvmArgs("-Xms2g", "-Xmx2g", "-XX:+UseG1GC", "-XX:+AlwaysPreTouch")
                .addProfiler(GCProfiler.class)
                .shouldFailOnError(true)
                .verbosity(VerboseMode.SILENT);
        for (int i = 0; i < next.parameters().size(); i += 2) {
            options.param(next.parameters().get(i), next.parameters().get(i + 1));
        }
        return new Runner(options.build()).runSingle();
    }

    Score score(Case measured) {
        List<IterationResult> iterations = Objects.requireNonNull(results.get(measured));
        return new Score(
                Table.median(iterations.stream()
                        .map(each -> each.getPrimaryResult().getScore())
                        .toList()),
                Table.median(iterations.stream()
                        .map(each -> Objects.requireNonNull(
                                        each.getSecondaryResults().get("gc.alloc.rate.norm"))
                                .getScore())
                        .toList()));
    }
}
