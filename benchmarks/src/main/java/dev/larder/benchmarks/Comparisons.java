package dev.larder.benchmarks;

import dev.larder.benchmarks.Jmh.Case;
import dev.larder.benchmarks.Jmh.Score;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.openjdk.jmh.runner.RunnerException;

/** The tables that JMH fills. */
final class Comparisons {
    /** A row with no target for its bytes has {@link Integer#MAX_VALUE}. */
    private record Row(String work, Case larder, String peer, Case beside, double target, int maxBytes) {
        Row(String work, Case larder, String peer, Case beside, double target) {
            this(work, larder, peer, beside, target, Integer.MAX_VALUE);
        }
    }

    private static final Pattern ROWS = Pattern.compile(System.getProperty("rows", ""));

    private Comparisons() {}

    static void memory() throws RunnerException {
        List<Row> rows = new ArrayList<>();
        for (int threads : List.of(1, 2)) {
            Case caffeine = memory("caffeineHit", threads, "fixed");
            Case ticking = memory("larderHit", threads, "ticking");
            rows.add(new Row("hit" + on(threads), memory("larderHit", threads, "fixed"), "Caffeine", caffeine, 0.85));
            rows.add(new Row("hit with the ticking clock" + on(threads), ticking, "Caffeine", caffeine, 0.6));
            rows.add(new Row(
                    "hit with the ticking clock" + on(threads),
                    ticking,
                    "cache2k",
                    memory("cache2kHit", threads, "fixed"),
                    1));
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
        rows.add(new Row(
                "hit of a derived entry",
                memory("larderHit", 1, "derived"),
                "Larder, plain entry",
                memory("larderHit", 1, "fixed"),
                1.15));
        for (int threads : List.of(1, 2, 8)) {
            rows.add(new Row(
                    "miss, load and evict" + on(threads),
                    memory("larderMiss", threads, "fixed"),
                    "Caffeine",
                    memory("caffeineMiss", threads, "fixed"),
                    1.3,
                    400));
        }
        for (int threads : List.of(1, 2, 8)) {
            rows.add(new Row(
                    "75% reads, 25% writes" + on(threads),
                    memory("larderMixed", threads, "fixed"),
                    "Caffeine",
                    memory("caffeineMixed", threads, "fixed"),
                    threads == 1 ? 1.5 : 1.2));
        }
        print(rows);
    }

    private static String on(int threads) {
        return threads == 1 ? ", 1 thread" : ", " + threads + " threads";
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
                    1 / 10.0));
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
                0.85));
        rows.add(new Row(
                "suspend hit, `cached(name, key)`",
                style(SuspendBenchmark.class, "hit", "call"),
                "Caffeine async, `await()`",
                caffeine,
                0.85));
        print(rows);
    }

    static void jcache() throws RunnerException {
        print(List.of(jcacheGet("JCache get, by reference", false), jcacheGet("JCache get, by value", true)));
    }

    private static Row jcacheGet(String work, boolean byValue) {
        String copies = String.valueOf(byValue);
        return new Row(
                work,
                Case.of(JCacheBenchmark.class, "get", 1, "provider", "larder", "byValue", copies),
                "Caffeine's provider",
                Case.of(JCacheBenchmark.class, "get", 1, "provider", "caffeine", "byValue", copies),
                1);
    }

    private static Case style(Class<?> type, String method, String style) {
        return Case.of(type, method, 1, "style", style);
    }

    private static Case memory(String method, int threads, String variant) {
        return Case.of(MemoryBenchmark.class, method, threads, "variant", variant);
    }

    private static void print(List<Row> all) throws RunnerException {
        List<Row> rows =
                all.stream().filter(row -> ROWS.matcher(row.work()).find()).toList();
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
                    Table.atMost(ratio, row.target()) + bytesTarget(ours, row.maxBytes()));
        }
        table.print();
    }

    private static String bytesTarget(Score score, int maxBytes) {
        return maxBytes == Integer.MAX_VALUE
                ? ""
                : "; at most " + maxBytes + " B" + (score.bytes() <= maxBytes ? "" : ": **missed**");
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
