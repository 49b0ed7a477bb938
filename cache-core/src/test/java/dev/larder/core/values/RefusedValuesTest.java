package dev.larder.core.values;

import static dev.larder.core.values.Nodes.codec;
import static dev.larder.core.values.Nodes.copy;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.larder.CacheException;
import dev.larder.TypeToken;
import dev.larder.spi.Codec;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** What cannot be stored says why, work has limits, and stored bytes are not trusted. */
class RefusedValuesTest {
    private static final TypeToken<Object> ANY = TypeToken.of(Object.class);
    private static final AtomicBoolean INITIALIZED = new AtomicBoolean();

    record Box(Object content) {}

    record Cents(long amount) {
        Cents {
            amount *= 100;
        }
    }

    static final class Connection implements AutoCloseable {
        @Override
        public void close() {}
    }

    static final class Task {
        final transient Runnable work;

        Task(String secret) {
            work = secret::notify;
        }
    }

    static Stream<Arguments> unstorable() {
        Runnable lambda = () -> {};
        return Stream.of(
                arguments(new Box(List.of(new Thread(lambda))), "value.content[] is a java.lang.Thread", "transient"),
                arguments(new Box(lambda), "value.content is a", "named class"),
                arguments(new Box(new IOException("hunter2")), "java.io.IOException", "plain data"),
                arguments(new Box(new Object()), "value.content is a java.lang.Object", "plain data"),
                arguments(new Connection(), "has to be closed", "codec("),
                arguments(new Task("hunter2"), "transient field work", "constructor without arguments"),
                arguments(new Cents(1), "changes amount", "factory method"),
                arguments(new TreeSet<>(Comparator.comparing(String::length)), "value.comparator()", "named class"),
                arguments(new IdentityHashMap<>(), "behave differently", "plain data"),
                arguments(Runtime.class, "java.lang.Runtime", "plain data"));
    }

    @ParameterizedTest
    @MethodSource("unstorable")
    void aRefusalNamesTheMemberAndTheCureAndNoData(Object value, String member, String cure) {
        assertThatThrownBy(() -> codec(ANY).encode(value))
                .isInstanceOf(CacheException.class)
                .hasMessageContainingAll(member, cure)
                .hasMessageNotContaining("hunter2")
                .hasNoCause();
    }

    static final class Trap {
        static {
            INITIALIZED.set(true);
        }
    }

    static final class Tame {}

    @Test
    void bytesCannotChooseAClassOutsideTheAllowedPackages() throws Exception {
        String tame = new String(codec(ANY).encode(List.of(new Tame())), ISO_8859_1);
        byte[] trap = tame.replace("$Tame", "$Trap").getBytes(ISO_8859_1);
        Codec<Object> wary = codec(ANY, "dev.larder.core.value", "com.shop");

        assertThatThrownBy(() -> wary.decode(trap)).hasMessageContaining("not in an allowed package");
        assertThatThrownBy(() -> codec(new TypeToken<List<Box>>() {}).decode(trap))
                .isInstanceOf(CacheException.class);
        assertThat(INITIALIZED).isFalse();
        assertThatThrownBy(() -> wary.encode(new Tame()))
                .hasMessageContaining("allowPackages(\"dev.larder.core.values\")");
    }

    @ParameterizedTest
    @CsvSource({
        "com.shop.config.Caches, com.shop",
        "io.github.ada.shop.Main, io.github.ada",
        "uk.co.shop.web.Main, uk.co.shop",
        "org.apache.shop.Main, org.apache.shop",
        "shop.config.Caches, shop",
        "Main, ''"
    })
    void theRootOfAClassIsItsProject(String className, String root) {
        assertThat(AllowList.rootOf(className)).isEqualTo(root);
    }

    record Chain(Chain next) {
        static Chain of(int length) {
            Chain chain = null;
            for (int i = 0; i < length; i++) {
                chain = new Chain(chain);
            }
            return chain;
        }
    }

    @Test
    void workStopsAtTheLimitsOfDepthAndSize() throws Exception {
        assertThat(Stream.iterate(copy(Chain.of(500)), Objects::nonNull, Chain::next))
                .hasSize(500);
        assertThatThrownBy(() -> codec(ANY).encode(Chain.of(1_000_000))).hasMessageContaining("500 levels");
        for (Object huge : List.of(
                Collections.nCopies(Integer.MAX_VALUE, "a"),
                Collections.nCopies(900, Collections.nCopies(900, "a".repeat(900))),
                new Box(new long[2000]))) {
            assertThatThrownBy(() -> codec(ANY).encode(huge, 1000)).hasMessageContaining("maxValueBytes");
        }
    }

    @Test
    void setsThatShareTheirSubsetsCannotMakeAReaderHashForEver() {
        Set<Object> root = new LinkedHashSet<>();
        List<Set<Object>> level = List.of(root);
        for (int i = 0; i < 60; i++) {
            List<Set<Object>> next = List.of(new LinkedHashSet<>(Set.of("a")), new LinkedHashSet<>());
            level.forEach(set -> set.addAll(next));
            level = next;
        }
        assertThatThrownBy(() -> codec(ANY).encode(root)).hasMessageContaining("too long to hash");
    }

    private static final Box SAMPLE = new Box(new ArrayList<>(List.of(
            Map.of("a", Optional.of(new BigDecimal("1.5"))),
            new int[] {1},
            Instant.EPOCH,
            new Box(-2L),
            Thread.State.NEW)));

    @Test
    void damagedBytesAreAMissOrAValueOfTheDeclaredType() throws Exception {
        Codec<Box> codec = codec(Box.class);
        byte[] whole = codec.encode(SAMPLE);
        Random random = new Random(1);
        int misses = 0;
        for (int i = 0; i < 5000; i++) {
            byte[] damaged = whole.clone();
            damaged[random.nextInt(whole.length)] = (byte) random.nextInt(i % 2 == 0 ? 24 : 256);
            try {
                assertThat(codec.decode(damaged)).isInstanceOf(Box.class);
            } catch (CacheException miss) {
                misses++;
            }
        }
        assertThat(misses).isGreaterThan(2500);
    }

    /** These bytes are the stored format: a change here loses users' entries. */
    @Test
    void theFormatIsPinned() throws Exception {
        assertThat(HexFormat.of().formatHex(codec(Box.class).encode(SAMPLE)))
                .isEqualTo("1200093b636f6e74656e743b10010941727261794c69737401100219556e6d6f6469666961626c654c696e6b65"
                        + "64486173684d6170030701610f03084f7074696f6e616c0e040a426967446563696d616c09010f040200000011"
                        + "05025b490402000e0607496e7374616e7405000400001207356465762e6c61726465722e636f72652e76616c75"
                        + "65732e5265667573656456616c7565735465737424426f783b636f6e74656e743b0503000c08166a6176612e6c"
                        + "616e672e54687265616424537461746507034e4557000000");
    }
}
