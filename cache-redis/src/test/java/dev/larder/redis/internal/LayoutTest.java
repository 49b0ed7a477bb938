package dev.larder.redis.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lettuce.core.cluster.SlotHash;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Pins version 1 of the names in Redis. Nodes of different releases must agree on them. */
class LayoutTest {
    private final Layout standalone = new Layout("shop", StoreUri.parse("redis://example/2"));
    private final Layout cluster = new Layout("shop", StoreUri.parse("redis-cluster://example"));

    @Test
    void namesOnOneServer() {
        assertThat(standalone.entry("shop:users:42").text()).isEqualTo("shop:v1:{0}:users:42");
        assertThat(standalone.log(0).text()).isEqualTo("shop:v1:{0}log");
        assertThat(standalone
                        .index(0, standalone.scopedTag("shop:users:", "team:7"))
                        .text())
                .isEqualTo("shop:v1:{0}tag:users:team:7");
        assertThat(standalone.index(0, standalone.scopedTag("shop:", "team:7")).text())
                .isEqualTo("shop:v1:{0}tag::team:7");
        assertThat(standalone.channel()).isEqualTo("shop:v1:feed:2");
    }

    @Test
    void namesInACluster() {
        assertThat(Stream.of("shop:users:42", "shop:users:43", "shop:pages:\u00e9")
                        .map(key -> cluster.entry(key).text()))
                .containsExactly("shop:v1:{62}:users:42", "shop:v1:{102}:users:43", "shop:v1:{342}:pages:\u00e9");
        assertThat(IntStream.range(0, 64)
                        .mapToObj(partition -> cluster.log(partition).text().replaceAll(".*\\{|}.*", ""))
                        .collect(Collectors.joining(" ")))
                .isEqualTo("10 18 113 342 29 21 3 122 69 61 72 162 50 58 153 43 11 19 112 343 28 20"
                        + " 2 123 68 60 73 163 51 59 152 42 12 102 111 119 133 23 1 9 173 63 70"
                        + " 78 52 142 49 41 13 103 110 118 132 22 0 8 172 62 71 79 53 143 48 40");
    }

    @Test
    void eachPartitionHasItsOwnRangeOfSlots() {
        IntStream.range(0, 64)
                .forEach(partition -> assertThat(
                                SlotHash.getSlot(cluster.log(partition).text()) / 256)
                        .isEqualTo(partition));
    }

    @Test
    void aKeyOutsideTheNamespaceIsRefused() {
        assertThatThrownBy(() -> standalone.entry("shopping:users:42")).hasMessageContaining("must start with shop:");
    }
}
