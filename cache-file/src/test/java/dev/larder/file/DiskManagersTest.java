package dev.larder.file;

import static dev.larder.sql.scenarios.Node.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Cache;
import dev.larder.Delivery;
import dev.larder.core.Larder;
import dev.larder.spi.CacheClock;
import dev.larder.spi.StoreFactory;
import dev.larder.sql.scenarios.ManagerScenarios;
import dev.larder.sql.scenarios.Node;
import dev.larder.testkit.FaultyStore;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DiskManagersTest extends ManagerScenarios {
    @TempDir
    Path directory;

    @Override
    protected StoreFactory factory() {
        return DiskStore.of(directory);
    }

    @Test
    void aValueReadJustBeforeAnotherNodesPutIsNotCopiedToMemory() {
        Cache<String, Item> a = items(patientManager(), "items").build();
        a.get("item", key -> OLD);
        a.get("marker", key -> OLD);
        FaultyStore link =
                new FaultyStore(factory().open(new Node.Context("larder", Node.PATIENCE, CacheClock.system())));
        Cache<String, Item> b = items(
                        manage(Larder.builder().store(context -> link).storeTimeout(Node.PATIENCE)), "items")
                .build();
        b.get("marker", key -> OLD);
        FaultyStore.Pause pause = link.pauseReply(FaultyStore.Operation.ACQUIRE);
        CompletableFuture<Item> read = b.getAsync("item", key -> CompletableFuture.completedFuture(NEW));
        pause.reached().join();

        a.put("item", NEW);
        a.invalidate("marker");
        eventually(() -> assertThat(b.keys()).doesNotContain("marker"));
        pause.release();
        read.join();

        assertThat(b.get("item", key -> OLD)).isEqualTo(NEW);
    }

    @Test
    void anInvalidationMadeWhileTheDatabaseIsLockedArrivesLater() throws SQLException {
        Cache<String, Item> a =
                items(manage(Larder.builder().store(factory())), "items").build();
        Cache<String, Item> b = items(patientManager(), "items").build();
        b.get("item", key -> OLD);
        try (Connection other = Disk.connect(directory);
                Statement statement = other.createStatement()) {
            statement.execute("BEGIN IMMEDIATE");

            assertThat(a.invalidate("item")).isEqualTo(Delivery.PENDING);
            assertThat(a.get("item", key -> NEW)).isEqualTo(NEW);
        }
        eventually(() -> assertThat(b.peek("item")).isNotEqualTo(OLD));
    }
}
