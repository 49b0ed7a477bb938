package dev.larder.file;

import static dev.larder.sql.scenarios.Node.key;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.sql.scenarios.Node;
import dev.larder.testkit.FakeClock;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A database written by release 1.0.0 must open with its entries for as long as format 1 is read. Never remake it. */
class GoldenTest {
    private static final Instant WRITTEN = Instant.parse("2026-12-20T00:00:00Z");
    private static final String LONG_KEY = "\u4e00".repeat(1_000);

    @TempDir
    Path directory;

    @Test
    void formatOneOpensWithItsValuesTagsAndLeases() throws IOException {
        unpack();
        FakeClock clock = new FakeClock();
        clock.shiftWallClock(Duration.between(clock.instant(), WRITTEN.plus(Duration.ofMinutes(10))));

        try (Node node = new Node(DiskStore.of(directory), Node.PATIENCE, clock)) {
            assertThat(node.store.scan("n:", null).join().keys())
                    .containsExactlyInAnyOrder(
                            key("plain"), key("tagged"), key(LONG_KEY), key("leased"), key("fenced"));
            assertThat(node.get("plain")).isEqualTo("jam");
            assertThat(node.get(LONG_KEY)).isEqualTo("tea");
            assertThat(node.leases
                            .read(List.of(key("tagged")))
                            .join()
                            .get(0)
                            .orElseThrow()
                            .remaining())
                    .isEqualTo(Duration.ofMinutes(50));

            assertThat(node.commit("leased", "golden", Node.HOUR, "fresh").join())
                    .isTrue();
            assertThat(node.commit("fenced", "golden", Node.HOUR, "spoilt").join())
                    .isFalse();
            node.invalidateTag("shelf:1");
            assertThat(node.get("tagged")).isNull();
        }
        assertThat(Disk.setAside(directory)).isEmpty();
    }

    @Test
    void newDatabasesHaveTheSameTables(@TempDir Path fresh) throws Exception {
        unpack();
        new Node(DiskStore.of(fresh)).close();

        String schema = "SELECT group_concat(sql, ';' ORDER BY name) FROM sqlite_schema";
        assertThat(Disk.query(fresh, schema)).isEqualToIgnoringWhitespace(Disk.query(directory, schema));
    }

    private void unpack() throws IOException {
        try (InputStream packed = getClass().getResourceAsStream("format-1.db.gz");
                InputStream golden = new GZIPInputStream(packed)) {
            Files.copy(golden, Disk.database(directory));
        }
    }
}
