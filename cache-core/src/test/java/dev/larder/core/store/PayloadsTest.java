package dev.larder.core.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.zip.DataFormatException;
import org.junit.jupiter.api.Test;

/** Pins the wrapped payloads. The bytes were written from docs/formats.md, not by this code. */
class PayloadsTest {
    private static final HexFormat HEX = HexFormat.of();
    private static final String DERIVED = "00000001" + "0102030405060708" + "0006" + "6e3a633a314c" + "0001" + "0002"
            + "6575" + "02" + "0001" + "66" + "2a";

    private static Envelope envelope(Payload payload) {
        return new Envelope(0, 0x1111111122222222L, 0, 1000, 0, 0, false, payload.format(), Set.of(), payload.bytes());
    }

    @Test
    void aDerivedPayloadIsWrittenAndReadAsPinned() {
        Derived derived = new Derived(
                List.of(new Derived.Witness("n:c:1L", 0x0102030405060708L, Set.of("eu"))),
                true,
                new Payload("f", new byte[] {42}));
        assertThat(derived.toPayload().format()).isEqualTo("derived/1");
        assertThat(HEX.formatHex(derived.toPayload().bytes())).isEqualTo(DERIVED);
        Envelope stored = envelope(new Payload("derived/1", HEX.parseHex(DERIVED)));
        assertThat(Derived.in(stored).orElseThrow()).usingRecursiveComparison().isEqualTo(derived);
        assertThat(Derived.sourcesIn(stored.toBytes())).isEqualTo(derived.sources());
    }

    @Test
    void aDerivedPayloadThatIsCutShortIsNone() {
        byte[] whole = HEX.parseHex(DERIVED);
        for (int length = 0; length < whole.length - 1; length++) {
            assertThat(Derived.in(envelope(new Payload("derived/1", Arrays.copyOf(whole, length)))))
                    .isEmpty();
        }
    }

    @Test
    void aStampIsTheLowerHalfOfTheWriterAndTheChecksum() {
        byte[] bytes = envelope(new Payload("f", new byte[0])).toBytes();
        assertThat(HEX.toHexDigits(Envelope.stampOf(bytes)))
                .isEqualTo("22222222" + HEX.formatHex(bytes, bytes.length - 4, bytes.length));
    }

    @Test
    void aDeflatedPayloadIsReadAsPinned() throws DataFormatException {
        // A zlib stream of one stored block that holds "a".
        Payload value = new Payload(
                        "deflate/1",
                        HEX.parseHex("00000001" + "0001" + "66" + "7801" + "010100feff" + "61" + "00620062"))
                .inflated(1);
        assertThat(value.format()).isEqualTo("f");
        assertThat(value.bytes()).isEqualTo("a".getBytes(UTF_8));
    }

    @Test
    void everyValueComesBackAndNoneGrows() throws DataFormatException {
        Random random = new Random(1);
        for (int i = 0; i < 500; i++) {
            byte[] bytes = new byte[random.nextInt(1 << random.nextInt(17))];
            int alphabet = 1 + random.nextInt(256);
            for (int at = 0; at < bytes.length; at++) {
                bytes[at] = (byte) random.nextInt(alphabet);
            }
            Payload stored = new Payload("fields/1", bytes).deflatedAbove(1);
            assertThat(stored.bytes().length).isLessThanOrEqualTo(bytes.length);
            assertThat(Arrays.equals(stored.inflated(bytes.length).bytes(), bytes))
                    .isTrue();
            assertThat(stored.inflated(bytes.length).format()).isEqualTo("fields/1");
        }
    }

    @Test
    void aPayloadCannotUnpackToMoreThanItStatesOrTheLimitAllows() {
        Payload large = new Payload("f", new byte[100_000]).deflatedAbove(1);
        assertThatThrownBy(() -> large.inflated(99_999)).hasMessageContaining("maxValueBytes");
        for (int stated : List.of(10, 100_001, -1)) {
            ByteBuffer.wrap(large.bytes()).putInt(0, stated);
            assertThatThrownBy(() -> large.inflated(1 << 20)).isInstanceOf(DataFormatException.class);
        }
    }
}
