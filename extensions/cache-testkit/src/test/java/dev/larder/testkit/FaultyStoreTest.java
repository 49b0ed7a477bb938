package dev.larder.testkit;

import static dev.larder.testkit.ContractFixture.LONG;
import static dev.larder.testkit.ContractFixture.bytes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.spi.CacheStore;
import dev.larder.spi.Feed;
import dev.larder.testkit.FaultyStore.Capability;
import dev.larder.testkit.FaultyStore.Operation;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class FaultyStoreTest {
    private final InMemoryStore backend = new InMemoryStore();
    private final FaultyStore store = new FaultyStore(backend);
    private final List<String> heard = new ArrayList<>();
    private final Feed.Receiver receiver = store.feed().orElseThrow().subscribe(new Feed.Listener() {
        @Override
        public void onMessage(String message) {
            heard.add(message);
        }

        @Override
        public void onGap() {
            heard.add("gap");
        }
    });

    private void publish(String message) {
        backend.feed().orElseThrow().publish(message);
    }

    private Optional<String> stored() {
        return backend.get("k").join().map(ContractFixture::text);
    }

    @Test
    void failedCallsNeverArriveButAreCounted() {
        store.fail();
        assertThat(store.put("k", bytes("v"), LONG)).isCompletedExceptionally();
        assertThat(store.leases().orElseThrow().read(List.of("k"))).isCompletedExceptionally();
        assertThat(store.tags().orElseThrow().invalidate("", "tag")).isCompletedExceptionally();
        assertThat(receiver.confirm()).isCompletedExceptionally();
        publish("lost");

        store.heal();
        assertThat(stored()).isEmpty();
        assertThat(heard).containsExactly("gap");
        assertThat(store.put("k", bytes("v"), LONG)).isCompleted();
        assertThat(store.calls(Operation.PUT)).isEqualTo(2);
        assertThat(store.calls(Operation.GET)).isZero();
    }

    @Test
    void stalledTrafficArrivesInOrderWithNoGap() {
        store.stall();
        CompletableFuture<Void> last =
                store.put("k", bytes("1"), LONG).thenCompose(done -> store.put("k", bytes("3"), LONG));
        store.put("k", bytes("2"), LONG);
        publish("held");
        CompletableFuture<List<String>> heardByHeartbeat = receiver.confirm().thenApply(done -> List.copyOf(heard));
        assertThat(stored()).isEmpty();
        assertThat(heard).isEmpty();

        store.heal();
        assertThat(last).isCompleted();
        assertThat(stored()).contains("3");
        assertThat(heardByHeartbeat).isCompletedWithValue(List.of("held"));
    }

    @Test
    void droppedCallsNeitherArriveNorEnd() {
        store.drop();
        CompletableFuture<Void> put = store.put("k", bytes("v"), LONG);
        publish("lost");
        store.heal();
        assertThat(put).isNotDone();
        assertThat(stored()).isEmpty();
        assertThat(heard).containsExactly("gap");
    }

    @Test
    void aDeafFeedHangsHeartbeatsUntilTheGapIsReported() {
        store.dropMessages();
        publish("lost");
        assertThat(receiver.confirm()).isNotDone();
        assertThat(store.put("k", bytes("v"), LONG)).isCompleted();
        assertThat(heard).isEmpty();

        store.heal();
        store.heal();
        publish("next");
        assertThat(receiver.confirm()).isCompleted();
        assertThat(heard).containsExactly("gap", "next");
    }

    @Test
    void aClosedSubscriptionHearsNothingOfWhatWasHeld() {
        store.stall();
        publish("held");
        store.dropMessages();
        receiver.close();
        store.heal();
        assertThat(heard).isEmpty();
    }

    @Test
    void aPausedReplyCarriesWhatTheStoreHadThen() {
        backend.put("k", bytes("old"), LONG);
        FaultyStore.Pause pause = store.pauseReply(Operation.GET);
        assertThat(store.scan("", null)).isCompleted();
        assertThat(pause.reached()).isNotDone();

        CompletableFuture<Optional<byte[]>> paused = store.get("k");
        assertThat(pause.reached()).isCompleted();
        backend.put("k", bytes("new"), LONG);
        assertThat(store.get("k")).isCompleted();
        assertThat(paused).isNotDone();

        pause.release();
        assertThat(paused.join()).contains(bytes("old"));
    }

    @Test
    void capabilitiesAreMirroredUnlessHidden() {
        assertThat(capabilities(store)).containsExactly(true, true, true);
        assertThat(capabilities(new FaultyStore(backend, Capability.TAGS))).containsExactly(true, false, true);
        assertThat(capabilities(new FaultyStore(backend, Capability.LEASES))).containsExactly(false, false, true);
        assertThat(capabilities(new FaultyStore(new FaultyStore(backend, Capability.FEED))))
                .containsExactly(true, true, false);
    }

    private static List<Boolean> capabilities(CacheStore store) {
        return List.of(
                store.leases().isPresent(),
                store.tags().isPresent(),
                store.feed().isPresent());
    }
}
