package dev.larder.core.support;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PoolTest {
    @Test
    void threadsOfABurstEndWhileATrickleOfWorkGoesOn() {
        List<Thread> threads = new CopyOnWriteArrayList<>();
        Pool pool = new Pool(1, task -> {
            Thread thread = new Thread(task);
            threads.add(thread);
            return thread;
        });
        CompletableFuture<Void> go = new CompletableFuture<>();
        List<CompletableFuture<Void>> burst = Stream.generate(() -> CompletableFuture.runAsync(go::join, pool))
                .limit(600)
                .toList();
        assertThat(threads).hasSize(512);
        go.complete(null);
        Futures.allDone(burst).join();

        await().atMost(ofSeconds(30)).pollInterval(ofMillis(1)).until(() -> {
            IntStream.range(0, 10)
                    .forEach(i -> CompletableFuture.runAsync(() -> {}, pool).join());
            return threads.stream().filter(Thread::isAlive).count() < 30;
        });
        pool.shutdown();
    }
}
