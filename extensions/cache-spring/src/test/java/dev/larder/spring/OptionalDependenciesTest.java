package dev.larder.spring;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Configuration;
import org.springframework.util.ClassUtils;

/** Runs an application in a class loader that lacks what is optional. */
class OptionalDependenciesTest {
    private static final String ALWAYS_ABSENT =
            "reactor|reactive-streams|kotlin|cache-micrometer|cache-jdbc|spring-jdbc|context-propagation|micrometer-core|jackson|spring-boot-(?!autoconfigure|\\d)";

    @Configuration(proxyBeanMethods = false)
    @EnableCaching
    static class Ids {
        @Cacheable("ids")
        public CompletableFuture<UUID> next() {
            return CompletableFuture.completedFuture(UUID.randomUUID());
        }
    }

    private static List<UUID> twoIds(ConfigurableApplicationContext context) {
        try (context) {
            return List.of(
                    context.getBean(Ids.class).next().join(),
                    context.getBean(Ids.class).next().join());
        }
    }

    public static final class Plain implements Supplier<List<UUID>> {
        @Override
        public List<UUID> get() {
            return twoIds(new AnnotationConfigApplicationContext(SpringDocsTest.CacheConfiguration.class, Ids.class));
        }
    }

    @EnableAutoConfiguration
    public static final class Boot implements Supplier<List<UUID>> {
        @Override
        public List<UUID> get() {
            SpringApplication application = new SpringApplication(Boot.class, Ids.class);
            application.setRegisterShutdownHook(false);
            return twoIds(application.run());
        }
    }

    @Test
    void plainSpringNeedsNothingOptional() throws Exception {
        assertThat(run(Plain.class, ALWAYS_ABSENT + "|spring-boot")).hasSize(1);
    }

    @Test
    void bootNeedsNeitherHealthNorMetrics() throws Exception {
        assertThat(run(Boot.class, ALWAYS_ABSENT)).hasSize(1);
    }

    private static Set<Object> run(Class<?> application, String absent) throws Exception {
        Pattern artifact = Pattern.compile("(" + absent + ")[^/]*(/target)?/[^/]+$");
        List<URL> kept = new ArrayList<>();
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
            if (!entry.isEmpty()
                    && !artifact.matcher(entry.replace('\\', '/').replaceFirst("/\\d[^/]*/[^/]*\\.jar$", "/jar"))
                            .find()) {
                kept.add(Path.of(entry).toUri().toURL());
            }
        }
        ClassLoader previous = Thread.currentThread().getContextClassLoader();
        try (URLClassLoader loader =
                new URLClassLoader(kept.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
            assertThat(Stream.of(
                            "reactor.core.publisher.Mono",
                            "dev.larder.micrometer.LarderMetrics",
                            "org.springframework.boot.health.contributor.Health"))
                    .noneMatch(name -> ClassUtils.isPresent(name, loader));
            Thread.currentThread().setContextClassLoader(loader);
            Supplier<?> run = (Supplier<?>)
                    loader.loadClass(application.getName()).getConstructor().newInstance();
            return Set.copyOf((List<?>) run.get());
        } finally {
            Thread.currentThread().setContextClassLoader(previous);
        }
    }
}
