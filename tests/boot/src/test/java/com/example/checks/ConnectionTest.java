package com.example.checks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.servers.Ports;
import dev.larder.servers.RedisCluster;
import dev.larder.servers.RedisSentinel;
import dev.larder.servers.RedisServer;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Larder reaches Redis the way that the application does. */
class ConnectionTest {
    private static final String REDIS = "spring.data.redis.";

    @Test
    void withAUserAndADatabase() {
        try (RedisServer redis = RedisServer.start("requirepass other", "user shop on >p@ss/w#rd ~shop:* &* +@all")) {
            String store = Nodes.share(
                    redis.port(),
                    List.of(),
                    REDIS + "username=shop",
                    REDIS + "password=p@ss/w#rd",
                    REDIS + "database=3",
                    "spring.cache.redis.key-prefix=shop:");

            assertThat(store).isEqualTo(redis.uri() + "/3");
            assertThat(redis.info("db3")).contains("keys=");
            assertThatThrownBy(() -> Nodes.start(redis.port(), List.of(), REDIS + "password=hunter2"))
                    .hasStackTraceContaining("WRONGPASS")
                    .hasMessageNotContaining("hunter2");
        }
    }

    @Test
    void byConnectionDetailsBeforeProperties() {
        try (RedisServer unused = RedisServer.start();
                RedisServer redis = RedisServer.start()) {
            Boot.ConnectionDetails details = new Boot.ConnectionDetails() {
                @Override
                public Standalone getStandalone() {
                    return Standalone.of(Ports.HOST, redis.port());
                }
            };

            assertThat(Nodes.share(unused.port(), List.of(details))).isEqualTo(redis.uri());
        }
    }

    @Test
    void throughASentinelWithItsOwnPassword() {
        try (RedisSentinel redis = RedisSentinel.start("requirepass watch")) {
            String store = Nodes.share(
                    redis.master().port(),
                    List.of(),
                    REDIS + "sentinel.master=" + RedisSentinel.MASTER_NAME,
                    REDIS + "sentinel.nodes=127.0.0.1:" + redis.sentinel().port(),
                    REDIS + "sentinel.password=watch");

            assertThat(store).startsWith("redis-sentinel://");
        }
    }

    @Test
    void inACluster() {
        try (RedisCluster redis = RedisCluster.start("requirepass secret")) {
            int port = redis.shards().get(0).port();
            String seeds =
                    "127.0.0.1:" + port + ",127.0.0.1:" + redis.shards().get(1).port();

            assertThat(Nodes.share(port, List.of(), REDIS + "cluster.nodes=" + seeds, REDIS + "password=secret"))
                    .startsWith("redis-cluster://");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"lettuce", "jedis"})
    void withTheCertificatesOfATlsBundle(String client, @TempDir Path folder) throws Exception {
        Path key = folder.resolve("key.pem");
        Path certificate = folder.resolve("certificate.pem");
        String openssl = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
                + " -keyout key.pem -out certificate.pem";
        assertThat(new ProcessBuilder(openssl.split(" "))
                        .directory(folder.toFile())
                        .start()
                        .waitFor())
                .isZero();
        int port = Ports.reserve();
        try (RedisServer redis = RedisServer.start(
                "tls-port " + port,
                "tls-cert-file " + certificate,
                "tls-key-file " + key,
                "tls-ca-cert-file " + certificate,
                "tls-auth-clients yes")) {
            String store = Nodes.share(
                    port,
                    List.of(),
                    REDIS + "client-type=" + client,
                    REDIS + "ssl.bundle=cache",
                    "spring.ssl.bundle.pem.cache.truststore.certificate=file:" + certificate,
                    "spring.ssl.bundle.pem.cache.keystore.certificate=file:" + certificate,
                    "spring.ssl.bundle.pem.cache.keystore.private-key=file:" + key);

            assertThat(store).isEqualTo("rediss://127.0.0.1:" + port);
            assertThat(redis.info("db0")).contains("keys=");
        }
    }
}
