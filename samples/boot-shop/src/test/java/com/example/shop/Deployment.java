package com.example.shop;

import static org.awaitility.Awaitility.await;

import jakarta.persistence.EntityManagerFactory;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import org.hibernate.SessionFactory;
import org.springframework.boot.SpringApplication;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.context.ConfigurableApplicationContext;

/** Two nodes of the shop, with a database of their own. */
final class Deployment implements AutoCloseable {
    record Exchange(String request, int status, String body, long queries) {}

    final List<ConfigurableApplicationContext> nodes = new ArrayList<>();

    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private long marks;

    Deployment(String cacheType, int redisPort, String... more) {
        List<String> arguments = new ArrayList<>(List.of(
                "--spring.cache.type=" + cacheType,
                "--spring.data.redis.host=127.0.0.1",
                "--spring.data.redis.port=" + redisPort,
                "--spring.data.redis.timeout=30s",
                "--spring.datasource.url=jdbc:h2:mem:" + UUID.randomUUID(),
                "--spring.jpa.properties.hibernate.generate_statistics=true",
                "--server.port=0",
                "--spring.main.banner-mode=off",
                "--logging.level.root=warn"));
        arguments.addAll(List.of(more));
        for (int i = 0; i < 2; i++) {
            nodes.add(SpringApplication.run(ShopApplication.class, arguments.toArray(String[]::new)));
        }
    }

    /** Sends a request of the form {@code METHOD PATH [USER:PASSWORD [BODY]]}, and counts the queries that it causes. */
    Exchange send(int node, String request) throws IOException, InterruptedException {
        String[] words = request.split(" ", 4);
        String port = nodes.get(node).getEnvironment().getProperty("local.server.port");
        HttpRequest.Builder call = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + words[1]))
                .method(words[0], HttpRequest.BodyPublishers.ofString(words.length > 3 ? words[3] : ""))
                .header("Content-Type", "application/json");
        if (words.length > 2) {
            byte[] login = words[2].getBytes(StandardCharsets.UTF_8);
            call.header("Authorization", "Basic " + Base64.getEncoder().encodeToString(login));
        }
        long before = queries();
        HttpResponse<String> response = http.send(call.build(), HttpResponse.BodyHandlers.ofString());
        settle(node);
        String body = response.body().replaceAll("\"timestamp\":\"[^\"]*\",?", "");
        return new Exchange("node " + node + ": " + request, response.statusCode(), body, queries() - before);
    }

    private long queries() {
        return nodes.stream()
                .map(node -> node.getBean(EntityManagerFactory.class).unwrap(SessionFactory.class))
                .mapToLong(sessions -> sessions.getStatistics().getPrepareStatementCount())
                .sum();
    }

    /**
     * Waits until both nodes see what one has changed. Larder tells the other by a message, and Spring Data Redis 4
     * writes in the background, in up to two steps. Either keeps the order, so marks that follow arrive last.
     */
    private void settle(int node) {
        for (int step = 0; step < 2; step++) {
            String mark = "mark " + ++marks;
            marksOf(nodes.get(node)).put("last", mark);
            await().pollDelay(Duration.ZERO)
                    .pollInterval(Duration.ofMillis(2))
                    .atMost(Duration.ofMinutes(1))
                    .until(() -> nodes.stream()
                            .allMatch(each -> mark.equals(marksOf(each).get("last", String.class))));
        }
    }

    private static Cache marksOf(ConfigurableApplicationContext node) {
        return Objects.requireNonNull(node.getBean(CacheManager.class).getCache("marks"));
    }

    @Override
    public void close() {
        nodes.forEach(ConfigurableApplicationContext::close);
    }
}
