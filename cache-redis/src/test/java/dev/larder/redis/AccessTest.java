package dev.larder.redis;

import static dev.larder.redis.Node.done;
import static dev.larder.redis.Node.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.larder.CacheException;
import dev.larder.servers.Ports;
import dev.larder.servers.RedisServer;
import io.lettuce.core.ClientOptions;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.SslOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class AccessTest {
    /** The rules that docs/redis.md lists. */
    static final String ACL = "resetchannels ~shop:* &shop:* -@all +eval +evalsha +scan +subscribe +publish +ping +time"
            + " +exists +del +pttl +pexpire +pexpireat +hget +hmget +hset +hdel"
            + " +zadd +zrem +zscore +zcard +zrange +zrandmember";

    static final String STRINGS_ACL = "+mget +set +setrange";
    static final String CLUSTER_ACL = "+cluster|slots +cluster|info +asking";

    @AutoClose
    private static final RedisServer REDIS = RedisServer.start(
            "requirepass hunter2",
            "user shop on >p@ss/w%rd+ " + ACL,
            "user indexed on >hunter2 " + ACL + " +select",
            "user deaf on >hunter2 ~* resetchannels +@all");

    private static String uri(String credentials) {
        return REDIS.uri().replace("//", "//" + credentials);
    }

    @Test
    void theDocumentedAclIsEnough() throws IOException {
        try (Node node = Node.open(uri("shop:p%40ss%2Fw%25rd+@"), "shop")) {
            REDIS.command("SCRIPT", "FLUSH");
            node.exercise();
            assertThat(node.store.name()).isEqualTo(REDIS.uri());
        }
        assertThat(Files.readString(Path.of("../docs/redis.md")).replaceAll("\\s+", " "))
                .contains(ACL, STRINGS_ACL, CLUSTER_ACL);
    }

    @ParameterizedTest
    @CsvSource({"+set, string", "-mget, hash", "-set, hash", "-setrange, hash"})
    void aUserWhoLacksACommandForStringsKeepsHashes(String rule, String type) {
        REDIS.command((Object[])
                ("ACL SETUSER older reset on >hunter2 " + ACL + " " + STRINGS_ACL + " " + rule).split(" ", -1));
        try (Node node = Node.open(uri("older:hunter2@"), "shop")) {
            node.exercise();
            node.fill("k");
            assertThat(REDIS.command("TYPE", "shop:v1:{0}:cache:k")).isEqualTo(type);
            done(node.store.delete(node.key("k")));
        }
    }

    @ParameterizedTest
    @CsvSource({
        ":hunter3@, '', user or password",
        "nobody:hunter2@, '', user or password",
        "'', '', wants a password",
        ":hunter2@, /99, no database",
        "deaf:hunter2@, '', NOPERM",
        "shop:p%40ss%2Fw%25rd+@, '', NOPERM"
    })
    void whatCannotWorkFailsAtOnceAndShowsNoPassword(String credentials, String path, String explanation) {
        assertThatThrownBy(() -> Node.impatient(uri(credentials) + path))
                .isInstanceOf(CacheException.class)
                .hasMessageContainingAll(explanation, REDIS.uri())
                .hasMessageNotContainingAny("hunter", "p@ss", "p%40ss")
                .hasNoCause();
        assertThat(Thread.getAllStackTraces().keySet())
                .noneMatch(thread -> thread.getName().startsWith("larder-redis"));
    }

    static Stream<String> documentedCommands() {
        return Stream.of(ACL.split(" ", -1)).filter(rule -> rule.startsWith("+"));
    }

    @ParameterizedTest
    @MethodSource("documentedCommands")
    void eachMissingPermissionFailsAtOnceWithTheLineThatGrantsIt(String rule) {
        REDIS.command(
                (Object[]) ("ACL SETUSER partial reset on >hunter2 " + ACL + " -" + rule.substring(1)).split(" ", -1));
        assertThatThrownBy(() -> Node.impatient(uri("partial:hunter2@"), "shop"))
                .hasMessageContaining("ACL SETUSER <user> ~shop:* &shop:* " + ACL.substring(ACL.indexOf('+')));
    }

    @Test
    void theWrongSchemeNamesTheRightOne() {
        assertThatThrownBy(() -> Node.impatient(uri("hunter2@").replace("redis:", "redis-cluster:")))
                .hasMessageContaining("Use the scheme redis://");
    }

    @Test
    void databasesShareNeitherKeysNorMessages() {
        try (Node one = Node.open(uri("indexed:hunter2@") + "/1", "shop");
                Node two = Node.open(uri(":hunter2@") + "/2", "shop")) {
            one.fill("k");
            done(one.feed.publish("one"));
            done(two.feed.publish("two"));
            done(two.receiver.confirm());
            assertThat(two.get("k")).isNull();
            assertThat(two.messages).containsExactly("two");
            assertThat(REDIS.info("db1")).startsWith("keys=");
        }
    }

    @Test
    void theUsersClientIsUsedAndLeftOpen() {
        RedisURI uri = RedisURI.create(uri(":hunter2@") + "?clientName=borrowed");
        try (RedisClient client = RedisClient.create()) {
            assertThat(RedisStore.of(client, uri)).isEqualTo(RedisStore.of(client, uri));
            try (Node node = new Node(RedisStore.of(client, uri), "own", Node.PATIENCE).awaitWorking()) {
                node.exercise();
                assertThat(REDIS.command("CLIENT", "LIST")).contains("name=borrowed");
            }
            eventually().until(() -> !REDIS.command("CLIENT", "LIST").contains("name=borrowed"));
            assertThat(client.connect(uri).sync().ping()).isEqualTo("PONG");
        }
    }

    @Test
    void tlsChecksTheCertificate(@TempDir Path directory) throws Exception {
        writeCertificate(directory);
        Path certificate = directory.resolve("certificate.pem");
        int port = Ports.reserve();
        String uri = "rediss://" + Ports.HOST + ":" + port;
        try (RedisServer redis = startWithTls(port, certificate, directory.resolve("key.pem"));
                RedisClient trusting = RedisClient.create()) {
            assertThatThrownBy(() -> Node.impatient(uri)).hasMessageContaining("certificate is not trusted");
            try (Node node = Node.open(uri + "?verifyPeer=NONE")) {
                node.exercise();
            }
            SslOptions tls =
                    SslOptions.builder().trustManager(certificate.toFile()).build();
            try (Node node = new Node(RedisStore.of(uri, tls), "tls", Node.PATIENCE)) {
                node.awaitWorking().fill("own");
                done(node.store.delete(node.key("own")));
            }
            trusting.setOptions(ClientOptions.builder().sslOptions(tls).build());
            try (Node node = new Node(RedisStore.of(trusting, RedisURI.create(uri)), "tls", Node.PATIENCE)) {
                node.awaitWorking().exercise();
            }
        }
    }

    private static RedisServer startWithTls(int port, Path certificate, Path key) {
        try {
            return RedisServer.start(
                    "tls-port " + port, "tls-cert-file " + certificate, "tls-key-file " + key, "tls-auth-clients no");
        } catch (IllegalStateException e) {
            assumeTrue(!e.getMessage().contains("Bad directive"), "This redis-server was built without TLS");
            throw e;
        }
    }

    private static void writeCertificate(Path directory)
            throws IOException, InterruptedException, GeneralSecurityException {
        List<String> command = new ArrayList<>(List.of(System.getProperty("java.home") + "/bin/keytool"));
        command.addAll(List.of(
                ("-genkeypair -alias redis -keyalg EC -keystore keys.p12 -storepass secret -dname CN=test -ext san=ip:"
                                + Ports.HOST)
                        .split(" ", -1)));
        assertThat(new ProcessBuilder(command)
                        .directory(directory.toFile())
                        .start()
                        .waitFor())
                .isZero();
        char[] password = "secret".toCharArray();
        KeyStore keys = KeyStore.getInstance(directory.resolve("keys.p12").toFile(), password);
        Files.writeString(
                directory.resolve("key.pem"),
                pem("PRIVATE KEY", keys.getKey("redis", password).getEncoded()));
        Files.writeString(
                directory.resolve("certificate.pem"),
                pem("CERTIFICATE", keys.getCertificate("redis").getEncoded()));
    }

    private static String pem(String type, byte[] der) {
        return "-----BEGIN " + type + "-----\n" + Base64.getMimeEncoder().encodeToString(der) + "\n-----END " + type
                + "-----\n";
    }
}
