package dev.larder.testkit;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.larder.Expiry;
import dev.larder.spi.CacheStore;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The rules of {@link CacheStore} itself. */
abstract class ValuesContract extends ContractFixture {

    @Test
    final void getGivesTheLastValuePut() {
        assertNull(get(key("k")));
        put(key("k"), "a longer first value");
        assertEquals("a longer first value", get(key("k")));
        put(key("k"), "second");
        assertEquals("second", get(key("k")));
    }

    @Test
    final void valuesAreAnyBytesOrNone() {
        for (byte[] value : List.of(everyByte(), new byte[0], new byte[1])) {
            await(store().put(key("k"), value, LONG));
            assertArrayEquals(value, await(store().get(key("k"))).orElseThrow());
        }
    }

    @Test
    final void deleteRemovesThatKeyAlone() {
        put(key("k"), "v");
        put(key("k1"), "v");
        await(store().delete(key("k")));
        await(store().delete(key("never-stored")));
        assertNull(get(key("k")));
        assertEquals("v", get(key("k1")));
    }

    @Test
    final void aCompletedWriteIsVisibleToEveryNode() {
        CacheStore other = newNode();
        for (int i = 0; i < 10; i++) {
            assertNull(get(key("k")));
            await(other.put(key("k"), bytes("v" + i), LONG));
            assertEquals("v" + i, get(key("k")));
            await(other.delete(key("k")));
        }
    }

    @Test
    final void valuesExpireByTheirLatestTtl() {
        await(store().put(key("lengthened"), bytes("v"), SHORT));
        await(store().put(key("lengthened"), bytes("v"), LONG));
        await(store().put(key("forever"), bytes("v"), Expiry.FOREVER));
        await(store().put(key("briefest"), bytes("v"), Duration.ofMillis(1)));
        await(store().put(key("shortened"), bytes("v"), LONG));
        await(store().put(key("shortened"), bytes("v"), SHORT));

        eventually("values to expire", () -> get(key("shortened")) == null && get(key("briefest")) == null);
        assertTrue(await(store().getAll(List.of(key("shortened")))).get(0).isEmpty());
        assertEquals("v", get(key("lengthened")));
        assertEquals("v", get(key("forever")));
    }

    @Test
    final void awkwardKeysAreAllDifferent() {
        List<String> keys = awkwardKeys();
        keys.forEach(key -> put(key, key));
        assertEquals(Set.copyOf(keys), scan(key("")));
        for (String key : keys) {
            assertEquals(key, get(key));
            await(store().delete(key));
            assertNull(get(key));
        }
    }

    @Test
    final void largeValuesAreNeverTorn() {
        CacheStore reader = store();
        CacheStore writer = newNode();
        await(writer.put(key("k"), large(0), LONG));
        together(() -> IntStream.range(1, 20).forEach(i -> await(writer.put(key("k"), large(i), LONG))), () -> {
            for (int i = 0; i < 40; i++) {
                byte[] value = await(reader.get(key("k"))).orElseThrow();
                assertArrayEquals(large(value[0]), value);
            }
        });
        assertArrayEquals(large(19), await(reader.get(key("k"))).orElseThrow());
    }

    private static byte[] large(int version) {
        byte[] value = new byte[256 * 1024];
        Arrays.fill(value, (byte) version);
        return value;
    }

    @Test
    final void batchesKeepTheirOrder() {
        List<String> keys = keys(BATCH);
        List<String> stored = keys.stream().filter(key -> key.endsWith("7")).toList();
        putAll(stored);

        List<Optional<byte[]>> values = await(store().getAll(keys));
        assertEquals(
                keys.stream().map(key -> key.endsWith("7") ? key : "").toList(),
                values.stream()
                        .map(value -> value.map(ContractFixture::text).orElse(""))
                        .toList());

        put(key("spared"), "v");
        await(store().deleteAll(keys));
        assertTrue(await(store().getAll(keys)).stream().allMatch(Optional::isEmpty));
        assertEquals("v", get(key("spared")));
    }

    @Test
    final void batchesMayBeEmpty() {
        await(store().deleteAll(List.of()));
        assertEquals(List.of(), await(store().getAll(List.of())));
    }

    @Test
    final void scanTakesItsPrefixAsPlainText() {
        List<String> keys = awkwardKeys();
        putAll(keys);
        for (String prefix : keys) {
            assertEquals(
                    keys.stream().filter(key -> key.startsWith(prefix)).collect(Collectors.toSet()),
                    scan(prefix),
                    () -> "Keys that start with " + prefix);
        }
        assertEquals(Set.of(), scan(key("nothing")));
    }

    @Test
    final void scanTellsCachesApart() {
        List<String> keys = List.of(key("k"), namespace + ":cache2:k", namespace + ":Cache:k");
        putAll(keys);
        assertEquals(Set.of(key("k")), scan(key("")));
        assertEquals(Set.copyOf(keys), scan(namespace + ":"));
    }

    @Test
    final void scanMissesNothingWhileKeysAreDeleted() {
        List<String> keys = keys(BATCH + 200);
        putAll(keys);
        Set<String> found = new HashSet<>();
        scan(key(""), page -> {
            found.addAll(page);
            for (int from = 0; from < page.size(); from += BATCH) {
                await(store().deleteAll(page.subList(from, Math.min(page.size(), from + BATCH))));
            }
        });
        assertEquals(Set.copyOf(keys), found);
        eventually("deleted keys to leave the scan", () -> scan(key("")).isEmpty());
    }

    @Test
    final void namespacesShareNoKeys() {
        put(key("k"), "mine");
        for (String similar : similarNamespaces()) {
            CacheStore other = newNode(similar);
            String key = similar + ":cache:k";
            assertTrue(await(other.get(key)).isEmpty());
            await(other.put(key, bytes("theirs"), LONG));
            assertEquals(Set.of(key("k")), scan(namespace + ":"));
            await(other.delete(key));
            assertEquals("mine", get(key("k")));
        }
    }

    @Test
    final void closingOneNodeLeavesTheOthersAndTheData() {
        put(key("mine"), "v");
        CacheStore other = newNode();
        await(other.put(key("theirs"), bytes("v"), LONG));
        closeNode(other);
        assertEquals("v", get(key("mine")));
        assertEquals("v", get(key("theirs")));
    }

    @Test
    final void theStoreHasAName() {
        assertFalse(store().name().isBlank());
    }

    private void putAll(List<String> keys) {
        keys.stream().map(key -> store().put(key, bytes(key), LONG)).toList().forEach(ContractFixture::await);
    }
}
