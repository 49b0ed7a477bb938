package dev.larder.core.functions;

import static dev.larder.core.functions.Background.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.LoadCycleException;
import dev.larder.core.KeyIndex;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class KeyIndexTest {
    private final AtomicInteger runs = new AtomicInteger();
    private final CountDownLatch release = new CountDownLatch(1);

    static Stream<KeyIndex.Builder<String>> backings() {
        return Stream.of(
                KeyIndex.hashed(), KeyIndex.insertionOrdered(), KeyIndex.sorted(String::compareTo), KeyIndex.weak());
    }

    private Integer slowly(String key) throws InterruptedException {
        int run = runs.incrementAndGet();
        release.await();
        return run;
    }

    @ParameterizedTest
    @MethodSource("backings")
    void createsSetsPeeksAndRemoves(KeyIndex.Builder<String> backing) {
        KeyIndex<String, Integer> index = backing.build(key -> runs.incrementAndGet());
        assertThat(index.peek("a")).isNull();
        assertThat(List.of(index.get("a"), index.get("a"), index.peek("a"))).containsOnly(1);
        index.set("b", null);
        assertThat(index.get("b")).isNull();
        assertThat(Stream.of("a", "b", "c").map(index::contains)).containsExactly(true, true, false);
        assertThat(index.remove("a")).isOne();
        assertThat(index.remove("a")).isNull();
        assertThat(index.get("a")).isEqualTo(2);
        index.clear();
        assertThat(index.snapshot()).isEmpty();
        assertThatThrownBy(() -> index.get(null)).hasMessageContaining("cannot be null");
    }

    @ParameterizedTest
    @MethodSource("backings")
    void concurrentCallersShareOneRunAndOtherKeysDoNotWait(KeyIndex.Builder<String> backing) {
        KeyIndex<String, Integer> index = backing.build(key -> key.equals("slow") ? slowly(key) : 0);
        List<Background<Integer>> calls =
                List.of(Background.waiting(() -> index.get("slow")), Background.waiting(() -> index.get("slow")));
        assertThat(index.get("quick")).isZero();
        assertThat(index.snapshot()).isEqualTo(Map.of("quick", 0));
        release.countDown();
        assertThat(calls).extracting(Background::join).containsExactly(1, 1);
        assertThat(runs).hasValue(1);
    }

    @ParameterizedTest
    @MethodSource("backings")
    void aSlowInitializerUndoesNeitherSetNorRemove(KeyIndex.Builder<String> backing) {
        KeyIndex<String, Integer> index = backing.build(this::slowly);
        List<Background<Integer>> calls =
                List.of(Background.waiting(() -> index.get("a")), Background.waiting(() -> index.get("b")));
        index.set("a", 7);
        index.remove("b");
        release.countDown();
        assertThat(calls).extracting(Background::join).containsExactly(1, 2);
        assertThat(index.snapshot()).isEqualTo(Map.of("a", 7));
    }

    @ParameterizedTest
    @MethodSource("backings")
    void anInitializerMayUseItsIndexButNotItsOwnKey(KeyIndex.Builder<String> backing) {
        KeyIndex<String, Integer> index = backing.buildRecursive(
                (self, key) -> key.isEmpty() ? 0 : key.equals("loop") ? self.get(key) : self.get(key.substring(1)) + 1);
        assertThat(index.get("x".repeat(100))).isEqualTo(100);
        assertThatThrownBy(() -> index.get("loop"))
                .isInstanceOf(LoadCycleException.class)
                .hasMessageContaining("[loop] -> ");
    }

    @Test
    void aFailureIsThrownAsItIsAndLeavesNoTrace() {
        IOException failure = new IOException();
        KeyIndex<String, Integer> index = KeyIndex.insertionOrdered().build(key -> {
            if (runs.incrementAndGet() == 1) {
                throw failure;
            }
            return runs.get();
        });
        assertThatThrownBy(() -> index.get("a")).isSameAs(failure);
        Stream.of("c", "a", "b").forEach(index::get);
        index.set("c", 9);
        assertThat(index.snapshot()).hasToString("{c=9, a=3, b=4}");
    }

    @Test
    void anInterruptedStarterHandsOverToTheNextCaller() {
        KeyIndex<String, Integer> index = KeyIndex.of(this::slowly);
        Background<Integer> starter = Background.waiting(() -> index.get("a"));
        Background<Integer> joiner = Background.waiting(() -> index.get("a"));
        starter.thread().interrupt();
        assertThat(starter.failure()).isInstanceOf(InterruptedException.class);
        release.countDown();
        assertThat(joiner.join()).isEqualTo(2).isEqualTo(index.peek("a"));
    }

    @Test
    void aSnapshotIsTheWholeTreeAtThatTime() {
        KeyIndex<String, KeyIndex<Integer, KeyIndex<Boolean, String>>> tree = KeyIndex.sorted(
                        String.CASE_INSENSITIVE_ORDER)
                .build(a ->
                        KeyIndex.sorted(Comparator.<Integer>reverseOrder()).build(b -> KeyIndex.of(c -> a + b + c)));
        tree.get("b").get(1).get(true);
        tree.get("B").get(2);
        tree.set("a", tree.get("b"));
        Map<String, Object> snapshot = tree.snapshot();
        tree.get("b").clear();
        assertThat(snapshot).hasToString("{a={2={}, 1={true=b1true}}, b={2={}, 1={true=b1true}}}");
        assertThatThrownBy(snapshot::clear).isInstanceOf(UnsupportedOperationException.class);

        KeyIndex<String, Object> loop = KeyIndex.hashed().buildRecursive((self, key) -> self);
        loop.get("self");
        assertThatThrownBy(loop::snapshot).hasMessageContaining("contains itself");
    }

    @Test
    void arraysAndListsAreKeysByTheirContents() {
        KeyIndex<Object, Integer> index = KeyIndex.of(key -> runs.incrementAndGet());
        List<Integer> list = new ArrayList<>(List.of(1));
        index.get(list);
        list.add(2);
        assertThat(List.of(index.get(List.of(1)), index.get(new int[] {1}), index.get(new int[] {1})))
                .containsExactly(1, 2, 2);
    }

    @Test
    void aWeakIndexDropsTheKeysThatNobodyElseHolds() {
        KeyIndex<Object, Integer> index = KeyIndex.weak().build(key -> runs.incrementAndGet());
        Object kept = new Object();
        index.get(kept);
        index.get(new Object());
        eventually(() -> {
            System.gc();
            return index.snapshot().size() == 1;
        });
        assertThat(index.peek(kept)).isOne();
    }
}
