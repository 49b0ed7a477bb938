package dev.larder.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.larder.servers.PostgresServer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One round on each real store, with each of its faults once. The one on Redis follows a database, if there is one. */
class ShortRunTest {
    @ParameterizedTest
    @ValueSource(strings = {"redis", "cluster", "file"})
    void thePromisesHold(String store) {
        try (Site site = Site.start(store);
                Database database = store.equals("redis") && PostgresServer.isInstalled() ? new Database() : null;
                Run run = new Run(site, database, 1)) {
            run.roundWithEveryFault();

            assertThat(run.verdict.examples()).isEmpty();
            assertThat(run.verdict.counts())
                    .containsKeys("entries from LOADER", "entries from MEMORY", "derived entries from MEMORY");
        }
    }
}
