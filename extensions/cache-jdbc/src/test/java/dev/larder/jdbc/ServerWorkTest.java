package dev.larder.jdbc;

import static dev.larder.sql.scenarios.Node.HOUR;
import static dev.larder.sql.scenarios.Node.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.spi.Leases.Claim;
import dev.larder.spi.Leases.Mode;
import dev.larder.spi.Leases.Write;
import dev.larder.sql.scenarios.Node;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Judges the store's statements by the rows and pages that the server says it went through, not by the clock. */
@ExtendWith(NeedsPostgres.class)
class ServerWorkTest {
    private static final String EXPLAIN = "&options=-csession_preload_libraries=auto_explain"
            + "%20-cauto_explain.log_min_duration=0%20-cauto_explain.log_analyze=on%20-cauto_explain.log_buffers=on"
            + "%20-cauto_explain.log_timing=off%20-cauto_explain.log_level=notice";
    private static final Pattern ROWS = Pattern.compile("actual rows=(\\d+)\\S* loops=(\\d+)|Removed by .*: (\\d+)");
    private static final Pattern PAGES = Pattern.compile("Buffers: shared hit=(\\d+)");

    private final String uri = Postgres.newSchema();
    private final List<String> plans = new CopyOnWriteArrayList<>();
    private final List<String> plansUnderLock = new CopyOnWriteArrayList<>();
    private final WatchedDatabase database = new WatchedDatabase(uri + EXPLAIN, (sql, notices) -> {
        plans.addAll(notices);
        if (sql.contains("pg_advisory_xact_lock")) {
            plansUnderLock.addAll(notices);
        }
    });

    @AfterEach
    void closePool() {
        database.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"SELECT 1", "VACUUM (ANALYZE, TRUNCATE false) larder_entries, larder_leases, larder_tags"})
    void bulkWorkIsLinearWhateverThePlannerBelieves(String statistics) {
        List<String> keys =
                IntStream.range(0, 300).mapToObj(i -> Node.key("k" + i)).toList();
        try (Node node = new Node(database.store())) {
            for (int round = 0; round < 2; round++) {
                String token = "t" + round;
                node.leases.acquire(keys, Mode.IF_ABSENT, token, HOUR).join();
                node.leases.renew(keys, token, HOUR).join();
                node.leases
                        .commit(keys.stream()
                                .map(key -> new Write(key, token, new byte[1], HOUR, Set.of("a", "b")))
                                .toList())
                        .join();
                node.leases.acquire(keys, Mode.IF_FREE, token + "x", HOUR).join();
                node.store.getAll(keys).join();
                node.leases.release(keys, token + "x").join();
                node.store.deleteAll(keys.subList(0, 150)).join();
                node.invalidateTag("a");
                Postgres.execute(uri, statistics);
            }
        }
        assertThat(plans).anyMatch(plan -> rows(plan) >= keys.size());
        assertThat(plans).allMatch(plan -> rows(plan) < 20L * keys.size());
    }

    @Test
    void writesDoNotPassTheRowsThatAnOldSnapshotKeeps() throws SQLException {
        try (Node node = new Node(database.store());
                Connection report = DriverManager.getConnection(uri);
                Statement statement = report.createStatement()) {
            statement.execute("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1");
            node.invalidateTag("t");
            // What 20,000 loads, expiries, tag invalidations and messages on other nodes leave behind.
            Postgres.execute(uri, """
                    CREATE TABLE n AS SELECT n, int4send(n * 7919 % 20011) AS id FROM generate_series(1, 20000) n;
                    INSERT INTO larder_leases SELECT id, n, '', 't', 0 FROM n;
                    DELETE FROM larder_leases;
                    INSERT INTO larder_entries SELECT id, n, '', '' FROM n;
                    DELETE FROM larder_entries;
                    INSERT INTO larder_fences SELECT 1 + 10 * n, id, '' FROM n;
                    DELETE FROM larder_fences WHERE seq < 200001;
                    INSERT INTO larder_messages SELECT last + 4000 * n, last + 4000 * (n - 1), 'other', ''
                        FROM n, (SELECT MAX(ends_at) AS last FROM larder_messages) AS feed;
                    DELETE FROM larder_messages WHERE ends_at < (SELECT MAX(ends_at) FROM larder_messages)""");

            eventually(() -> {
                plansUnderLock.clear();
                node.commit("k", node.lease("k"), HOUR, "t").join();
                node.invalidateTag("t");
                node.publish("message");
                node.commit("brief", node.lease("brief"), Duration.ofMillis(1)).join();
                eventually(() -> assertThat(Postgres.number(uri, "SELECT count(*) FROM larder_entries"))
                        .isZero());
                assertThat(plansUnderLock).isNotEmpty().allMatch(plan -> pages(plan) < 60);
            });
        }
    }

    @Test
    void aKeyGetsNoMoreVersionsOnceAnOldSnapshotKeepsThousands() throws SQLException {
        List<String> hot = List.of(Node.key("hot"));
        try (Node node = new Node(Postgres.store(uri))) {
            try (Connection report = DriverManager.getConnection(uri);
                    Statement statement = report.createStatement()) {
                statement.execute("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1");
                Claim claim;
                do {
                    claim = node.leases
                            .acquire(hot, Mode.REPLACE, "t", HOUR)
                            .join()
                            .get(0);
                } while (claim.holder() != null);

                assertThat(node.commit("other", node.lease("other"), HOUR).join())
                        .isTrue();
                node.invalidate("hot");
                assertThat(Postgres.number(uri, "SELECT count(*) FROM larder_leases"))
                        .isZero();
            }
            eventually(
                    () -> assertThat(node.commit("hot", node.lease("hot"), HOUR).join())
                            .isTrue());
        }
    }

    @Test
    void aTagOrPrefixGetsNoMoreEntriesOnceAnOldSnapshotHasMadeItsInvalidationSlow() throws SQLException {
        // A pause stands for the several hundred thousand removed rows that it would take.
        try (WatchedDatabase slow = new WatchedDatabase(uri, (sql, notices) -> {
                    if (sql.contains("FROM larder_tags t WHERE (tag, id)") || sql.contains("UNION\n")) {
                        Postgres.execute(uri, "SELECT pg_sleep(0.05)");
                    }
                });
                Node node = new Node(slow.store())) {
            List<String> many =
                    IntStream.range(0, 1_000).mapToObj(i -> Node.key("k" + i)).toList();
            Predicate<String> isStored = tag -> {
                node.invalidate("tagged");
                node.commit("tagged", node.lease("tagged"), HOUR, tag).join();
                return node.get("tagged") != null;
            };
            Supplier<String> holder = () -> node.leases
                    .acquire(List.of(Node.key("prefixed")), Mode.REPLACE, "t", HOUR)
                    .join()
                    .get(0)
                    .holder();
            try (Connection report = DriverManager.getConnection(uri);
                    Statement statement = report.createStatement()) {
                statement.execute("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1");
                Postgres.execute(uri, "DO 'BEGIN FOR i IN 1..600 LOOP PERFORM txid_current(); COMMIT; END LOOP; END'");
                eventually(() -> {
                    node.leases.acquire(many, Mode.TAKE_OVER, "t", HOUR).join();
                    node.invalidateTag("slow");
                    node.store.scan(Node.key("prefix"), null).join();
                    assertThat(isStored.test("slow")).isFalse();
                    assertThat(holder.get()).isNull();
                });
                assertThat(isStored.test("other")).isTrue();
            }
            eventually(() -> assertThat(isStored.test("slow")).isTrue());
            assertThat(holder.get()).isNotNull();
        }
    }

    private static long rows(String plan) {
        long rows = 0;
        long loops = 1;
        for (Matcher line = ROWS.matcher(plan); line.find(); ) {
            loops = line.group(2) != null ? Long.parseLong(line.group(2)) : loops;
            rows += loops * Long.parseLong(line.group(1) != null ? line.group(1) : line.group(3));
        }
        return rows;
    }

    private static long pages(String plan) {
        Matcher top = PAGES.matcher(plan);
        return top.find() ? Long.parseLong(top.group(1)) : 0;
    }
}
