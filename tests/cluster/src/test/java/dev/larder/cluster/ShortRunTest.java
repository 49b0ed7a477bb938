package dev.larder.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One round on each real store, with each of its faults once. */
class ShortRunTest {
    @ParameterizedTest
    @ValueSource(strings = {"redis", "cluster", "file"})
    void thePromisesHold(String store) {
        try (Site site = Site.start(store);
                Run run = new Run(site, 1)) {
            run.round(site.faults().size());

            assertThat(run.verdict.examples()).isEmpty();
            assertThat(run.verdict.counts()).containsKeys("entries from LOADER", "entries from MEMORY");
        }
    }
}
