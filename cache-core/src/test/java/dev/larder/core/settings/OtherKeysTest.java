package dev.larder.core.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.larder.CacheManager;
import dev.larder.core.Larder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.logging.Logger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which keys are read, and that none that was meant for Larder is passed over in silence. */
class OtherKeysTest {
    private final Logger logger = Logger.getLogger("dev.larder");
    private final List<String> warnings = new ArrayList<>();

    @BeforeEach
    void listen() {
        Thread test = Thread.currentThread();
        logger.setFilter(record -> !(Thread.currentThread().equals(test) && warnings.add(record.getMessage())));
    }

    @AfterEach
    void stopListening() {
        logger.setFilter(null);
    }

    private static boolean isEnabled(CacheManager caches, String name) {
        return caches.cache(name, Long.class, String.class).build().settings().enabled();
    }

    @Test
    void anApplicationsKeysArePassedOver() throws Exception {
        Map<String, String> file = new HashMap<>(
                Map.of("server.port", "8080", "jwt.ttl", "${UNSET}", "http.timeout", "\"", "debug", "true"));
        assertThat(Outcome.of(file)).isEqualTo(Outcome.of(Map.of()));

        file.put("larder.defaults.ttl", "30s");
        assertThat(Outcome.of(file)).isEqualTo(Outcome.of(Map.of("defaults.ttl", "30s")));
        assertThat(warnings).isEmpty();
    }

    @Test
    void theEnvironmentAndSystemPropertiesCountOnlyWithThePrefix() throws Exception {
        Map<String, String> variables = new HashMap<>(Map.of("PATH", "/bin", "NAMESPACE", "prod", "ENABLED", "no"));
        assertThat(Outcome.of(variables)).isEqualTo(Outcome.of(Map.of()));

        Properties properties = new Properties();
        properties.putAll(Map.of("java.home", "/jdk", "store", "42", "larder.defaults.ttl", "30s"));
        assertThat(Outcome.of(properties)).isEqualTo(Outcome.of(Map.of("defaults.ttl", "30s")));
        assertThat(warnings).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "LARDER_STORE, store, file:/a",
        "LARDER_STORE_0, store, file:/a",
        "LARDER_STORE_TIMEOUT, store-timeout, 2s",
        "LARDER_ALLOW_PACKAGES_1, allow-packages, com.shop",
        "LARDER_DEFAULTS_MAX_SIZE, defaults.max-size, 7",
        "LARDER_DEFAULTS_MAXSIZE, defaults.max-size, 7",
        "LARDER_CACHES_USERS_SOFT_TIMEOUT, caches.users.soft-timeout, 2s",
        "LARDER_CACHES_USERS_STORE_0_, caches.users.store, file:/a",
        "larder_caches_users_ttl, caches.users.ttl, 2s"
    })
    void aVariableNamesASetting(String variable, String setting, String value) throws Exception {
        assertThat(Outcome.of(Map.of(variable, value, "PATH", "/bin"))).isEqualTo(Outcome.of(Map.of(setting, value)));
    }

    @Test
    void aVariableFindsItsCacheInAnySpellingAndTheLaterSourceWins() {
        Map<String, String> file = Map.of("caches.userProfiles.enabled", "true");
        Map<String, String> variables = Map.of("LARDER_CACHES_USER_PROFILES_ENABLED", "false");
        try (CacheManager caches =
                        Larder.builder().settings(file).settings(variables).build();
                CacheManager reversed =
                        Larder.builder().settings(variables).settings(file).build()) {
            assertThat(List.of("userProfiles", "user-profiles", "user.profiles"))
                    .noneMatch(name -> isEnabled(caches, name));
            assertThat(isEnabled(reversed, "userProfiles")).isTrue();
        }
        assertThat(warnings).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "server.port, defaults.ttl, need the prefix",
        "server.port, caches.users.tll, need the prefix",
        "server.port, lardr.defaults.ttl, need the prefix",
        "server.port, -Dlarder.defaults.ttl, need the prefix",
        "PATH, LARDER_NAMESPCE, Did you mean \"LARDER_NAMESPACE\"",
        "PATH, LARDER_SERVICE_HOST, ignored",
        "java.home, larder.lease-tim, Did you mean \"larder.lease-time\""
    })
    void aKeyThatMayBeMeantForLarderGetsAWarning(String other, String key, String warning) {
        Larder.builder().settings(Map.of(other, "1", key, "30s", "larder.enabled", "true"));

        assertThat(warnings).singleElement().asString().contains(key, warning);
    }

    @Test
    void aVariableThatAPlaceholderNamesGetsNoWarning() throws Exception {
        assertThat(Outcome.of(Map.of("LARDER_SHORT", "3s", "LARDER_DEFAULTS_TTL", "${LARDER_SHORT}")))
                .containsEntry("ttl", Duration.ofSeconds(3));
        assertThat(warnings).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "server.port, larder.defaults.tll, Did you mean \"larder.defaults.ttl\"",
        "PATH, LARDER_CACHES_USERS_TLL, Did you mean \"LARDER_CACHES_USERS_TTL\"",
        "server.port, defaults.ttl, 'Unknown setting \"server.port\". Beside other keys'",
        "defaults.timeout, lardr.defaults.ttl, Did you mean \"larder.defaults.ttl\""
    })
    void aKeyThatIsSurelyWrongIsAnError(String other, String key, String message) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Larder.builder().settings(Map.of(other, "1", key, "30s")))
                .withMessageContaining(message);
    }

    @ParameterizedTest
    @CsvSource({
        "caches.Users.enabled, users, 1",
        "LARDER.CACHES.USERS.ENABLED, users, 1",
        "caches.user.enabled, users, 1",
        "caches.usres.enabled, users, 1",
        "caches.user-profiles.enabled, userProfiles, 1",
        "caches.Users.find.enabled, com.shop.Users.find, 1",
        "LARDER_CACHES_USER_ENABLED, users, 1",
        "caches.orders.enabled, users, 0",
        "caches.shard1.enabled, shard2, 0"
    })
    void aNameThatNearlyMatchesACacheGetsOneWarning(String key, String cache, int expected) {
        try (CacheManager caches =
                Larder.builder().settings(Map.of(key, "false")).build()) {
            assertThat(List.of(cache, cache)).allMatch(name -> isEnabled(caches, name));
        }
        assertThat(warnings).hasSize(expected).allMatch(warning -> warning.contains('"' + cache + '"'));
    }

    @Test
    void aNameThatHasItsCacheIsNoNearMiss() {
        try (CacheManager caches = Larder.builder()
                .settings(Map.of("caches.\"users\".enabled", "false"))
                .build()) {
            assertThat(isEnabled(caches, "users")).isFalse();
            assertThat(isEnabled(caches, "user")).isTrue();
        }
        assertThat(warnings).isEmpty();
    }
}
