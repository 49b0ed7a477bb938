package dev.larder.file;

import static dev.larder.sql.scenarios.Node.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.spi.StoreFactory;
import dev.larder.sql.scenarios.Node;
import dev.larder.sql.scenarios.StoreScenarios;
import dev.larder.testkit.FakeClock;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DiskStoreScenariosTest extends StoreScenarios {
    @TempDir
    Path directory;

    @Override
    protected StoreFactory factory() {
        return DiskStore.of(directory);
    }

    @Override
    protected Connection connect() throws SQLException {
        return Disk.connect(directory);
    }

    @Override
    protected String blockWrites() {
        return "BEGIN IMMEDIATE";
    }

    @Test
    void tryReadGivesLiveValuesEvenWhileAnotherProcessWrites() throws SQLException {
        FakeClock clock = new FakeClock();
        try (Node node = new Node(factory(), Node.PATIENCE, clock);
                Connection writer = connect();
                Statement statement = writer.createStatement()) {
            node.put("k", "v");
            statement.execute(blockWrites());
            clock.advance(Duration.ofMinutes(20));

            eventually(() -> assertThat(node.leases.tryRead(Node.key("k"))).hasValueSatisfying(value -> {
                assertThat(value.bytes()).containsExactly('v');
                assertThat(value.remaining()).isEqualTo(Duration.ofMinutes(40));
            }));
            clock.advance(Duration.ofMinutes(40));
            assertThat(node.leases.tryRead(Node.key("k"))).isEmpty();
        }
    }
}
