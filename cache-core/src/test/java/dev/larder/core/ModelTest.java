package dev.larder.core;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Cache;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Random operations, with loads that end whenever the dice say, beside a model that is a map and a list. */
class ModelTest extends Fixture {
    private static final List<String> KEYS = List.of("a1", "a2", "b1", "b2");
    private static final long TTL_SECONDS = 10;

    private record Held(String value, long deadline) {}

    private static final class Running {
        final String key;
        final String value;
        final CompletableFuture<String> result = new CompletableFuture<>();
        final List<CompletableFuture<String>> waiters = new ArrayList<>();
        boolean joinable = true;
        boolean overtaken;
        boolean sawTags;

        Running(String key, String value) {
            this.key = key;
            this.value = value;
        }
    }

    private final Map<String, Held> model = new HashMap<>();
    private final List<Running> running = new ArrayList<>();
    private Cache<String, String> cache;
    private Random random;
    private long now;
    private int values;

    static Stream<Arguments> seeds() {
        return cross(
                new Backing[] {Backing.MEMORY, Backing.STORE, Backing.STORE_ONLY, Backing.MEMORY_ONLY, Backing.CHAIN},
                IntStream.range(0, 10).boxed().toArray());
    }

    private static String tagOf(String value) {
        return value.substring(0, 1);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void theCacheHoldsWhatTheModelDoes(Backing backing, int seed) {
        random = new Random(seed);
        cache = strings(backing)
                .ttl(ofSeconds(TTL_SECONDS))
                .tags((key, value) -> Set.of(tagOf(value)))
                .build();
        for (int step = 0; step < 500; step++) {
            step(KEYS.get(random.nextInt(KEYS.size())));
            model.values().removeIf(held -> held.deadline() <= now);
            for (String key : KEYS) {
                assertThat(cache.peek(key))
                        .as("%s after step %d", key, step)
                        .isEqualTo(model.containsKey(key) ? model.get(key).value() : null);
            }
        }
    }

    private void step(String key) {
        switch (random.nextInt(14)) {
            case 0, 1, 2, 3, 4 -> get(key);
            case 5, 6, 7 -> finishALoad();
            case 8 -> {
                String value = newValue();
                cache.put(key, value);
                invalidateModel(key::equals);
                model.put(key, new Held(value, now + TTL_SECONDS));
            }
            case 9 -> {
                cache.invalidate(key);
                invalidateModel(key::equals);
            }
            case 10 -> {
                String prefix = key.substring(0, random.nextInt(2));
                cache.invalidatePrefix(prefix);
                invalidateModel(each -> each.startsWith(prefix));
            }
            case 11 -> invalidateTag(tagOf(newValue()));
            default -> {
                int seconds = random.nextInt(4);
                clock.advance(ofSeconds(seconds));
                now += seconds;
            }
        }
    }

    private String newValue() {
        return "xyz".charAt(random.nextInt(3)) + "-" + values++;
    }

    private void get(String key) {
        Running joined = running.stream()
                .filter(load -> load.joinable && load.key.equals(key))
                .findFirst()
                .orElse(null);
        if (joined != null && joined.sawTags) {
            return; // such a reader may start over on another thread, which FinalityTest covers
        }
        Running load = new Running(key, newValue());
        AtomicBoolean called = new AtomicBoolean();
        CompletableFuture<String> read = cache.getAsync(key, asked -> {
            called.set(true);
            return load.result;
        });
        assertThat(called.get()).isEqualTo(joined == null && !model.containsKey(key));
        if (model.containsKey(key)) {
            assertThat(read).isCompletedWithValue(model.get(key).value());
        } else if (joined != null) {
            joined.waiters.add(read);
        } else {
            load.waiters.add(read);
            running.add(load);
        }
    }

    private void finishALoad() {
        if (running.isEmpty()) {
            return;
        }
        Running load = running.remove(random.nextInt(running.size()));
        if (random.nextInt(5) == 0) {
            load.result.completeExceptionally(new IOException());
            assertThat(load.waiters).allMatch(CompletableFuture::isCompletedExceptionally);
            return;
        }
        load.result.complete(load.value);
        assertThat(load.waiters).allSatisfy(waiter -> assertThat(waiter).isCompletedWithValue(load.value));
        if (!load.overtaken) {
            model.put(load.key, new Held(load.value, now + TTL_SECONDS));
        }
    }

    private void invalidateModel(Predicate<String> covered) {
        model.keySet().removeIf(covered);
        running.stream().filter(load -> covered.test(load.key)).forEach(load -> {
            load.joinable = false;
            load.overtaken = true;
        });
    }

    private void invalidateTag(String tag) {
        cache.invalidateTag(tag);
        model.values().removeIf(held -> tagOf(held.value()).equals(tag));
        for (Running load : running) {
            load.sawTags = true;
            load.overtaken |= tagOf(load.value).equals(tag);
        }
    }
}
