package dev.larder.core.functions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.larder.Cache;
import dev.larder.core.Larder;
import java.io.File;
import java.io.IOException;
import java.lang.module.Configuration;
import java.lang.module.ModuleFinder;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.spi.ToolProvider;
import java.util.stream.Collectors;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs an application module in a layer with its own copy of the library, whose threads can so be told from others. */
class ModulePathTest {
    private static final String PROXIES = """
            package shop;

            import dev.larder.core.*;

            public class Proxies implements java.util.concurrent.Callable<String> {
                public interface Exported { int next(); }

                int calls;

                public String call() {
                    Exported exported = CachingProxy.wrap(Exported.class, () -> ++calls);
                    shop.opened.Opened opened = CachingProxy.wrap(shop.opened.Opened.class, () -> ++calls);
                    String results = "" + exported.next() + exported.next() + opened.next() + opened.next();
                    CachingProxy.of(opened).invalidate(it -> it.next());
                    try {
                        return "" + CachingProxy.wrap(shop.hidden.Hidden.class, () -> ++calls);
                    } catch (IllegalArgumentException e) {
                        return results + opened.next() + " " + e.getMessage();
                    }
                }
            }
            """;
    private static final String DROPPED = """
            package shop;

            import dev.larder.core.*;
            import java.lang.ref.WeakReference;
            import java.time.Duration;

            public class Dropped implements java.util.concurrent.Callable<Object> {
                static final Memoizer.Of0<String> KEPT = Memoizer.of(() -> "without expiry");

                public Object call() {
                    KEPT.get();
                    Memoizer.Of1<Integer, Object> memoizer = Memoizer.builder()
                            .options(options -> options.ttl(Duration.ofHours(1)).timeout(Duration.ofHours(1)))
                            .buildRecursive((self, n) -> n == 0 ? new Object() : self.apply(n - 1));
                    return new Object[] {memoizer, new WeakReference<>(memoizer.apply(2))};
                }
            }
            """;

    @TempDir
    static Path directory;

    private static final List<Path> modules = new ArrayList<>();

    private ClassLoader application;

    @BeforeAll
    static void compile() throws Exception {
        for (Class<?> member : List.of(Cache.class, Larder.class, Caffeine.class, NullMarked.class)) {
            modules.add(Path.of(
                    member.getProtectionDomain().getCodeSource().getLocation().toURI()));
        }
        Path classes = directory.resolve("classes");
        int exit = ToolProvider.findFirst("javac")
                .orElseThrow()
                .run(
                        System.out,
                        System.err,
                        "-proc:none",
                        "-p",
                        modules.stream().map(Path::toString).collect(Collectors.joining(File.pathSeparator)),
                        "-d",
                        classes.toString(),
                        source(
                                "module-info",
                                "module shop { requires dev.larder.core; exports shop; opens shop.opened to dev.larder.core; }"),
                        source("Opened", "package shop.opened; public interface Opened { int next(); }"),
                        source("Hidden", "package shop.hidden; public interface Hidden { int next(); }"),
                        source("Proxies", PROXIES),
                        source("Dropped", DROPPED));
        assertThat(exit).isZero();
        modules.add(classes);
    }

    @Test
    void anExportedOrOpenedInterfaceWorksAndAnotherGetsTheLineToAdd() throws Exception {
        assertThat((String) run(newLoader(), "Proxies"))
                .startsWith("11223 ")
                .endsWith("module-info.java of shop: opens shop.hidden to dev.larder.core;");
    }

    @Test
    void anUnreferencedMemoizerLeavesNeitherEntriesNorThreadsNorItsClassLoader() throws Exception {
        application = newLoader();
        Reference<ClassLoader> weakLoader = new WeakReference<>(application);
        Object[] memoizerAndEntry = (Object[]) run(application, "Dropped");
        Reference<?> entry = (Reference<?>) memoizerAndEntry[1];
        System.gc();
        assertThat(entry.get()).isNotNull();
        assertThat(threadsOf(weakLoader)).contains("larder-timer");

        memoizerAndEntry[0] = null;
        collectUntil(() -> entry.get() == null);
        collectUntil(() -> threadsOf(weakLoader).isEmpty());
        application = null;
        collectUntil(() -> weakLoader.get() == null);
    }

    private static void collectUntil(Callable<Boolean> condition) {
        await().pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(500))
                .atMost(Duration.ofSeconds(60))
                .until(() -> {
                    System.gc();
                    return condition.call();
                });
    }

    private static List<String> threadsOf(Reference<ClassLoader> loader) {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread ->
                        thread.getName().startsWith("larder-") && thread.getContextClassLoader() == loader.get())
                .map(Thread::getName)
                .toList();
    }

    private static ClassLoader newLoader() {
        ModuleLayer boot = ModuleLayer.boot();
        Configuration resolved = boot.configuration()
                .resolve(ModuleFinder.of(modules.toArray(Path[]::new)), ModuleFinder.of(), Set.of("shop"));
        return boot.defineModulesWithOneLoader(resolved, ClassLoader.getPlatformClassLoader())
                .findLoader("shop");
    }

    /** Runs the class on a thread that ends, as a request of an application in a container might. */
    private static Object run(ClassLoader loader, String name) throws InterruptedException {
        Background<Object> call = Background.start(() -> {
            Thread.currentThread().setContextClassLoader(loader);
            return ((Callable<?>)
                            loader.loadClass("shop." + name).getConstructor().newInstance())
                    .call();
        });
        call.thread().join();
        return call.join();
    }

    private static String source(String name, String text) throws IOException {
        return Files.writeString(directory.resolve(name + ".java"), text).toString();
    }
}
