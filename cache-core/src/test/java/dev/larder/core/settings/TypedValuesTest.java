package dev.larder.core.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.larder.core.Larder;
import dev.larder.core.store.UriStore;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TypedValuesTest {
    @ParameterizedTest
    @CsvSource({
        "store, redis://localhost:6379",
        "store, file:/var/cache",
        "caches.users.store, jdbc:postgresql:shop?user=ada",
        "namespace, shop",
        "allow-packages, com.shop",
        "lease-time, 30s",
        "defaults.enabled, false",
        "defaults.ttl, 30 s",
        "defaults.max-size, 7",
        "defaults.eviction, lru",
        "defaults.tiers, local",
        "defaults.jitter, 0.5",
        "caches.users.compress-above, 4 KiB"
    })
    void everyKindOfValueMayHaveQuotesACommentOrAPlaceholder(String name, String value) throws Exception {
        Map<String, Object> plain = Outcome.of(Map.of(name, value));
        assertThat(plain).isNotEqualTo(Outcome.of(Map.of()));

        for (String form : List.of(
                "\"%s\"",
                "'%s'",
                "\u201c%s\u201d",
                "%s # it's \"redis://old\" or ${UNSET}",
                "%s\t// was more",
                "\"%s\" #why",
                "${shop.unset:%s}",
                "${SHOP_UNSET:-%s}",
                "'${shop.unset:${shop.nor.this:%s}}' # why",
                "${shop.value}")) {
            Map<String, String> typed = Map.of("larder." + name, form.formatted(value), "shop.value", value);

            assertThat(Outcome.of(typed)).as(form).isEqualTo(plain);
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "max-value-bytes | 8 MiB | 8388608",
                "max-value-bytes | 64MB | 64000000",
                "compress-above | 1.5 kib | 1536",
                "compress-above | 100 bytes | 100",
                "max-size | 50,000 | 50000",
                "max-size | 1 000 000 | 1000000",
                "audit | 2.5 % | 0.025",
                "audit | 1.0E-4 | 0.0001",
                "timeout | false | 0"
            })
    void aValueHasSeveralSpellings(String option, String typed, String plain) throws Exception {
        assertThat(Outcome.of(Map.of("defaults." + option, typed)))
                .isEqualTo(Outcome.of(Map.of("defaults." + option, plain)));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "file:/mnt/disk #2",
                "file:/srv/o'brien",
                "file:/c$/100%25",
                "redis://:pa$WORD#1;x@localhost",
                "redis://:$ecret@localhost",
                "redis://ada:%C3%A9@localhost/0?clientName=a,b"
            })
    void aUriKeepsItsOwnPunctuation(String uri) throws Exception {
        assertThat(Outcome.of(Map.of("store", uri))).containsEntry("manager.stores", List.of(new UriStore(uri)));
    }

    @Test
    void whatAPlaceholderStandsForIsTakenAsItIs() throws Exception {
        System.setProperty("typed.password", "a #${b}");
        try {
            assertThat(Outcome.of(Map.of("store", "redis://:${typed.password}@localhost # shared")))
                    .containsEntry("manager.stores", List.of(new UriStore("redis://:a #${b}@localhost")));
        } finally {
            System.clearProperty("typed.password");
        }
        assertThat(Outcome.of(Map.of("store", "file:${PATH}")))
                .containsEntry("manager.stores", List.of(new UriStore("file:" + System.getenv("PATH"))));
    }

    @Test
    void offOverridesATickingClockInCode() throws Exception {
        assertThat(Outcome.of(Map.of("ticking-clock", "5ms"))).containsEntry("manager.tick", Duration.ofMillis(5));
        assertThat(Outcome.of(Map.of("ticking-clock", "off"))).containsEntry("manager.tick", null);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '~',
            value = {
                "defaults.ttl | \"30s | quote",
                "defaults.eviction | lru' | quote",
                "store | \"redis://:hunter2@localhost | quote",
                "defaults.ttl | 30s#short | comment",
                "defaults.ttl | 30s; | semicolon",
                "defaults.ttl | 0,5m | decimal point",
                "defaults.jitter | 0,1 | decimal point",
                "defaults.max-value-bytes | 1,500 MB | decimal point",
                "defaults.max-value-bytes | 8M | 8 MiB",
                "defaults.max-value-bytes | 5 GiB | below 2 GiB",
                "defaults.ttl | off | forever",
                "defaults.ttl | # later | has no value",
                "defaults.ttl | ${SHOP_UNSET} | ${SHOP_UNSET} has no value",
                "store | redis://:hunter2@${SHOP_UNSET} | ${SHOP_UNSET} has no value",
                "store | redis://:hunter2@${HOST | closing brace",
                "defaults.ttl | ${defaults.ttl} | circle",
                "defaults.ttl | $TTL | placeholder",
                "defaults.ttl | %TTL% | placeholder",
                "defaults.eviction | @eviction@ | placeholder",
                "namespace | {{ .Values.name }} | placeholder",
                "store | redis://:hunter2@$HOST:6379 | placeholder",
                "store | file:$HOME/cache | placeholder"
            })
    void aRefusalGivesTheTrueCause(String name, String value, String cause) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Larder.builder().settings(Map.of(name, value)))
                .withMessageContainingAll("The setting " + name + " is wrong", cause)
                .withMessageNotContainingAny("needs a unit", "looks like a URI", "hunter2");
    }
}
