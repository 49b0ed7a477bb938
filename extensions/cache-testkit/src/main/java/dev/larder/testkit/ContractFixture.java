package dev.larder.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.larder.spi.CacheClock;
import dev.larder.spi.CacheStore;
import dev.larder.spi.StoreContext;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;

/**
 * What the parts of {@link CacheStoreContract} share. They form a chain of subclasses only so that each has a file of
 * its own.
 *
 * <p>To pass on a slow machine, a test gives {@link #LONG} to whatever must still be there, and waits for whatever it
 * gave {@link #SHORT} to go.
 */
abstract class ContractFixture {
    static final Duration LONG = Duration.ofHours(1);
    static final Duration SHORT = Duration.ofMillis(100);
    static final Duration PATIENCE = Duration.ofSeconds(30);
    static final int BATCH = 1_000;

    /** Texts that differ only in ways that a pattern, a collation, a path or a quoting mistake would lose. */
    static final List<String> AWKWARD = List.of(
            "a",
            "A",
            "a ",
            " a",
            "ab",
            "a*",
            "a?",
            "*",
            "[a]",
            "[a-z]",
            "[^a]",
            "a%",
            "a_",
            "%",
            "_",
            "%61",
            "a\\",
            "a\\\\",
            "\\a",
            "\\*",
            "'",
            "\"",
            "a' OR '1'='1",
            "a;--",
            "$1",
            "a,b",
            "a|b",
            "a:",
            "a:b",
            "a#",
            "a/b",
            "/",
            ".",
            "..",
            "../a",
            "1",
            "01",
            "1.0",
            "null",
            "\u00e9",
            "e\u0301",
            "\u00df",
            "ss",
            "\ud83d\ude00",
            "\ud83d\ude01",
            "\ud83d\ude00a",
            "\uffff",
            "\uffffa",
            "\udbff\udfff",
            "\udbff\udfffa");

    private record Context(String namespace, Duration timeout, CacheClock clock) implements StoreContext {}

    final String namespace = "t_" + token();
    private final List<CacheStore> nodes = new ArrayList<>();
    private @Nullable CacheStore first;

    abstract CacheStore open(StoreContext context) throws Exception;

    abstract CacheClock clock();

    abstract void letTimePass(Duration duration) throws InterruptedException;

    @AfterEach
    final void closeNodes() {
        nodes.forEach(CacheStore::close);
        nodes.clear();
        first = null;
    }

    /** Returns the first node. */
    final CacheStore store() {
        if (first == null) {
            first = newNode();
        }
        return first;
    }

    final CacheStore newNode() {
        return newNode(namespace);
    }

    final CacheStore newNode(String namespace) {
        try {
            CacheStore node = open(new Context(namespace, PATIENCE, clock()));
            nodes.add(node);
            return node;
        } catch (Exception e) {
            throw new AssertionError("The store did not open", e);
        }
    }

    final void closeNode(CacheStore node) {
        nodes.remove(node);
        node.close();
    }

    /** Returns namespaces that a careless store would confuse with this test's. */
    final List<String> similarNamespaces() {
        return List.of(namespace + "x", namespace.replace('_', '.'), namespace.toUpperCase(Locale.ROOT));
    }

    final String key(String rest) {
        return namespace + ":cache:" + rest;
    }

    final List<String> keys(int count) {
        return IntStream.range(0, count).mapToObj(i -> key("k" + i)).toList();
    }

    final List<String> awkwardKeys() {
        // The longest keys allowed, which differ only at the end, and one that is long in bytes and cannot be packed.
        String longest = key("x".repeat(1_023 - key("").length()));
        return Stream.concat(
                        AWKWARD.stream().map(this::key),
                        Stream.of(key(""), longest + "1", longest + "2", key(ideographs(950))))
                .toList();
    }

    final void put(String key, String value) {
        await(store().put(key, bytes(value), LONG));
    }

    final @Nullable String get(String key) {
        return await(store().get(key)).map(ContractFixture::text).orElse(null);
    }

    final Set<String> scan(String prefix) {
        Set<String> found = new HashSet<>();
        scan(prefix, found::addAll);
        return found;
    }

    final void scan(String prefix, Consumer<List<String>> eachPage) {
        long start = System.nanoTime();
        String cursor = null;
        do {
            assertInTime(start, "the scan to end");
            CacheStore.Page page = await(store().scan(prefix, cursor));
            eachPage.accept(page.keys());
            cursor = page.cursor();
        } while (cursor != null);
    }

    final void eventually(String expected, BooleanSupplier condition) {
        long start = System.nanoTime();
        while (!condition.getAsBoolean()) {
            assertInTime(start, expected);
            pass(Duration.ofMillis(20));
        }
    }

    final void pass(Duration duration) {
        try {
            letTimePass(duration);
        } catch (InterruptedException e) {
            throw interrupted(e);
        }
    }

    /** Runs the two at once, the first on a thread of its own, and returns when both are done. */
    static void together(Runnable one, Runnable other) {
        CompletableFuture<Void> done = CompletableFuture.runAsync(one, task -> new Thread(task, "contract").start());
        try {
            other.run();
        } finally {
            await(done);
        }
    }

    static void assertInTime(long start, String expected) {
        assertTrue(System.nanoTime() - start < PATIENCE.toNanos(), () -> "Waited in vain for " + expected);
    }

    static <T> T await(CompletableFuture<T> future) {
        try {
            return future.get(PATIENCE.toSeconds(), TimeUnit.SECONDS);
        } catch (ExecutionException | TimeoutException e) {
            throw new AssertionError("A call failed or did not complete", e);
        } catch (InterruptedException e) {
            throw interrupted(e);
        }
    }

    static AssertionError interrupted(InterruptedException cause) {
        Thread.currentThread().interrupt();
        return new AssertionError("Interrupted", cause);
    }

    static String token() {
        return UUID.randomUUID().toString();
    }

    static String ideographs(int length) {
        return new String(new Random(1).ints(length, 0x4e00, 0x9fff).toArray(), 0, length);
    }

    static byte[] everyByte() {
        byte[] bytes = new byte[256];
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] = (byte) i;
        }
        return bytes;
    }

    static byte[] bytes(String text) {
        return text.getBytes(UTF_8);
    }

    static String text(byte[] bytes) {
        return new String(bytes, UTF_8);
    }
}
