package dev.larder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DurationsTest {
    @ParameterizedTest
    @CsvSource({
        "500ms, PT0.5S",
        "30 mins, PT30M",
        "1.5h, PT1H30M",
        "2 days, PT48H",
        "1h30m, PT1H30M",
        "PT10M, PT10M",
        "pt10m, PT10M",
        "1 Hour 5 MINUTES, PT1H5M",
        "0s, PT0S",
        ".5s, PT0.5S",
        "1w, PT168H",
        "P2D, PT48H",
        "'  45s ', PT45S"
    })
    void readsEveryForm(String text, Duration expected) {
        assertThat(Durations.parse(text)).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource({
        "10, needs a unit",
        "1h30, needs a unit",
        "-5s, negative",
        "PT-5S, negative",
        "5 fortnights, not a unit",
        "'', empty",
        "'1,5h', needs a unit",
        "P1Y, ISO-8601",
        "99999999999999999999999d, too large",
        "h, needs a unit"
    })
    void namesTheFaultAndShowsTheForms(String text, String reason) {
        assertThatThrownBy(() -> Durations.parse(text))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContainingAll(reason, "\"500ms\"", "\"PT10M\"");
    }
}
