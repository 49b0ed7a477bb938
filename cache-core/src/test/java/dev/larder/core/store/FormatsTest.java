package dev.larder.core.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.Expiry;
import dev.larder.core.keys.Selector;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Pins what is stored and sent. The golden files were written from docs/formats.md, not by this code. */
class FormatsTest {
    private static byte[] golden(String name) throws IOException {
        try (InputStream in = FormatsTest.class.getResourceAsStream("/golden/" + name)) {
            return in.readAllBytes();
        }
    }

    static Stream<Arguments> envelopes() {
        return Stream.of(
                Arguments.of(
                        "envelope-1-value.bin",
                        new Envelope(
                                3,
                                7,
                                1_700_000_000_000L,
                                660_000,
                                60_000,
                                1500,
                                false,
                                "string",
                                Set.of("team:7", "eu"),
                                "h\u00e9llo".getBytes(UTF_8))),
                Arguments.of(
                        "envelope-1-null.bin",
                        new Envelope(0, -1, 0, Expiry.FOREVER.toMillis(), 0, 0, true, "json", Set.of(), null)));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("envelopes")
    void anEnvelopeIsWrittenAndReadAsPinned(String file, Envelope envelope) throws IOException {
        assertThat(envelope.toBytes()).isEqualTo(golden(file));
        assertThat(Envelope.parse(golden(file)).orElseThrow())
                .usingRecursiveComparison()
                .isEqualTo(envelope);
    }

    @Test
    void noFlippedBitOrCutGoesUnnoticed() throws IOException {
        byte[] whole = golden("envelope-1-value.bin");
        for (int bit = 0; bit < whole.length * 8; bit++) {
            byte[] damaged = whole.clone();
            damaged[bit / 8] ^= (byte) (1 << (bit % 8));
            assertThat(Envelope.parse(damaged)).isEmpty();
            assertThat(Envelope.parse(Arrays.copyOf(whole, bit / 8))).isEmpty();
        }
    }

    @Test
    void aMessageIsWrittenAndReadAsPinned() {
        Map<String, Selector> pinned = Map.of(
                "1\nnode\nKEYS\nshop:users:\nshop:users:1L\nshop:users:2L",
                        Selector.keys("shop:users:", List.of("shop:users:1L", "shop:users:2L"))
                                .get(0),
                "1\nnode\nPREFIX\nshop:\n", Selector.all("shop:"),
                "1\nnode\nPATTERN\nshop:pages:\n/a/*",
                        new Selector(Selector.Kind.PATTERN, "shop:pages:", List.of("/a/*")),
                "1\nnode\nTAG\nshop:\na%000ab", Selector.tag("shop:", "a\nb"));
        pinned.forEach((text, selector) -> {
            assertThat(new Message("node", selector).toText()).isEqualTo(text);
            assertThat(Message.parse(text)).contains(new Message("node", selector));
        });
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "2\nn\nTAG\ns:\nt",
                "1\nn\nOTHER\ns:\nt",
                "1\nn\nTAG\ns:",
                "1\nn\nTAG\ns:\nt\nu",
                "1\nn\nPATTERN\ns:\n[",
                "1\nn\nPATTERN\ns:\n%zz"
            })
    void anyOtherMessageIsRefused(String text) {
        assertThat(Message.parse(text)).isEmpty();
    }
}
