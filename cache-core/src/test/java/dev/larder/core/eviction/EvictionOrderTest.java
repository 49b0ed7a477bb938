package dev.larder.core.eviction;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.spi.MemoryTable;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import org.junit.jupiter.api.Test;

/** An evicted entry leaves the indexes of tags and dependencies, so no invalidation would find one that is still served. */
class EvictionOrderTest implements MemoryTable.Spec<Integer> {
    private final MemoryTable<Integer> table = new TinyLfu().create(this);
    private final List<Boolean> stillServed = new ArrayList<>();

    @Test
    void tinyLfuReportsAnEvictionOnceTheEntryHasLeft() {
        for (int key = 0; key < 10; key++) {
            table.put(key, key);
        }
        assertThat(stillServed).hasSize(8).containsOnly(false);
    }

    @Override
    public long maxWeight() {
        return 2;
    }

    @Override
    public boolean isWeighted() {
        return false;
    }

    @Override
    public int weightOf(Integer entry) {
        return 1;
    }

    @Override
    public void onEvict(Integer entry) {
        stillServed.add(table.peek(entry) != null);
    }

    @Override
    public Executor executor() {
        return Runnable::run;
    }
}
