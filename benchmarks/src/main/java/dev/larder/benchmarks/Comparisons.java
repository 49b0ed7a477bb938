package dev.larder.benchmarks;

import dev.larder.benchmarks.Jmh.Case;
import dev.larder.benchmarks.Jmh.Score;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.openjdk.jmh.runner.RunnerException;

/** The tables that JMH fills. */
final class Comparisons {
    private record Row(String work, Case larder, String peer, Case beside, double target) {}

    private Comparisons() {}

    static void memory() throws RunnerException {
        List<Row> rows = new ArrayList<>();
        for (int threads = 1; threads <= 2; threads++) {
            String on = threads == 1 ? ", 1 thread" : ", 2 threads";
            Case caffeine = memory("caffeineHit", threads, "fixed");
            rows.add(new Row("hit" + on, memory("larderHit", threads, "fixed"), "Caffeine", caffeine, 1));
            rows.add(new Row(
                    "hit with the ticking clock" + on,
                    memory("larderHit", threads, "ticking"),
                    "Caffeine",
                    caffeine,
                    0.6));
        }
        rows.add(new Row(
                "hit with a TTL per entry",
                memory("larderHit", 1, "variable"),
                "Caffeine, variable expiry",
                memory("caffeineHit", 1, "variable"),
                0.35));
        rows.add(new Row(
                "hit in front of Redis",
                memory("larderHit", 1, "redis"),
                "Larder, memory alone",
                memory("larderHit", 1, "fixed"),
                1.15));
        for (int threads = 1; threads <= 2; threads++) {
            String on = threads == 1 ? ", 1 thread" : ", 2 threads";
            rows.add(new Row(
                    "miss, load and evict" + on,
                    memory("larderMiss", threads, "fixed"),
                    "Caffeine",
                    memory("caffeineMiss", threads, "fixed"),
                    1.5));
            rows.add(new Row(
                    "75% reads, 25% writes" + on,
                    memory("larderMixed", threads, "fixed"),
                    "Caffeine",
                    memory("caffeineMixed", threads, "fixed"),
                    1.5));
        }
        print(rows);
    }

    static void styles() throws RunnerException {
        List<Row> rows = new ArrayList<>();
        for (String method : List.of("oneArgument", "twoArguments")) {
            String of = method.equals("oneArgument") ? ", one argument" : ", two arguments";
            Case spring = style(MethodBenchmark.class, method, "spring");
            rows.add(new Row(
                    "annotated hit" + of,
                    style(MethodBenchmark.class, method, "annotation"),
                    "Spring `@Cacheable`",
                    spring,
                    1 / 7.0));
            rows.add(new Row(
                    "wrapped object's hit" + of,
                    style(MethodBenchmark.class, method, "wrapper"),
                    "Spring `@Cacheable`",
                    spring,
                    1 / 3.0));
        }
        Case caffeine = style(SuspendBenchmark.class, "hit", "caffeine");
        rows.add(new Row(
                "suspend hit, delegate",
                style(SuspendBenchmark.class, "hit", "delegate"),
                "Caffeine async, `await()`",
                caffeine,
                1));
        rows.add(new Row(
                "suspend hit, `cached(name, key)`",
                style(SuspendBenchmark.class, "hit", "call"),
                "Caffeine async, `await()`",
                caffeine,
                1));
        print(rows);
    }

    private static Case style(Class<?> type, String method, String style) {
        return Case.of(type, method, 1, "style", style);
    }

    private static Case memory(String method, int threads, String variant) {
        return Case.of(MemoryBenchmark.class, method, threads, "variant", variant);
    }

    private static void print(List<Row> rows) throws RunnerException {
        Jmh jmh = new Jmh(rows.stream()
                .flatMap(row -> Stream.of(row.larder(), row.beside()))
                .toList());
        Table table = new Table("work", "Larder", "beside", "", "ratio", "target");
        for (Row row : rows) {
            Score ours = jmh.score(row.larder());
            Score theirs = jmh.score(row.beside());
            double ratio = ours.nanos() / theirs.nanos();
            table.row(
                    row.work(),
                    describe(ours),
                    row.peer(),
                    describe(theirs),
                    Table.number(ratio),
                    Table.atMost(ratio, row.target()));
        }
        table.print();
    }

    private static String describe(Score score) {
        return Table.time(score.nanos()) + ", " + Math.round(score.bytes()) + " B";
    }

    static void scale() throws RunnerException {
        List<String> works = List.of("hit", "miss");
        Jmh jmh = new Jmh(works.stream()
                .flatMap(work -> Stream.of("larder", "caffeine")
                        .flatMap(who -> Stream.of(scale(work, who, 100_000), scale(work, who, 1_000_000))))
                .toList());
        Table table = new Table(
                "work",
                "Larder at 100,000",
                "at 1,000,000",
                "Caffeine at 100,000",
                "at 1,000,000",
                "Larder's growth",
                "target: Caffeine's");
        for (String work : works) {
            double ours = jmh.score(scale(work, "larder", 100_000)).nanos();
            double oursLarge = jmh.score(scale(work, "larder", 1_000_000)).nanos();
            double theirs = jmh.score(scale(work, "caffeine", 100_000)).nanos();
            double theirsLarge = jmh.score(scale(work, "caffeine", 1_000_000)).nanos();
            table.row(
                    work,
                    Table.time(ours),
                    Table.time(oursLarge),
                    Table.time(theirs),
                    Table.time(theirsLarge),
                    Table.number(oursLarge / ours),
                    Table.atMost(oursLarge / ours, theirsLarge / theirs));
        }
        table.print();
    }

    private static Case scale(String work, String contender, int size) {
        return Case.of(ScaleBenchmark.class, work, 1, "contender", contender, "size", String.valueOf(size));
    }
}
