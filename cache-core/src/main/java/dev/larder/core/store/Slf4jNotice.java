package dev.larder.core.store;

import java.io.PrintStream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps SLF4J from printing that it has no binding, in an application that has SLF4J only because Lettuce brings it.
 * Any store can be the first to start it, since SQLite's driver uses it if it is there. Nothing is lost: Larder logs
 * through {@link System.Logger}, and Lettuce and Netty then use the JDK's logging.
 *
 * <p>There is no gentler way. Reactor starts SLF4J whenever it finds it, Lettuce's default client fails without it,
 * version 1.7 has no setting for the notice, and a binding of ours would compete with the application's.
 */
final class Slf4jNotice {
    private static boolean done;

    private Slf4jNotice() {}

    /** Starts an unbound SLF4J, with this thread's lines to standard error dropped meanwhile. */
    static synchronized void skip() {
        ClassLoader loader = Slf4jNotice.class.getClassLoader();
        if (done
                || loader == null
                || loader.getResource("io/lettuce/core/RedisClient.class") == null
                || hasBinding(loader)) {
            return;
        }
        done = true;
        Thread starter = Thread.currentThread();
        PrintStream original = System.err;
        PrintStream filter = new PrintStream(original, true) {
            @Override
            public void println(@Nullable String line) {
                if (!starter.equals(Thread.currentThread()) || line == null || !line.startsWith("SLF4J")) {
                    original.println(line);
                }
            }
        };
        try {
            System.setErr(filter);
            Class.forName("org.slf4j.LoggerFactory", true, loader)
                    .getMethod("getILoggerFactory")
                    .invoke(null);
        } catch (ReflectiveOperationException | SecurityException | LinkageError absent) {
            // Then there is no notice, or no way to stop it.
        } finally {
            if (filter.equals(System.err)) {
                System.setErr(original);
            }
        }
    }

    /** A binding of the wrong generation counts too, because then the notice is worth reading. */
    private static boolean hasBinding(ClassLoader loader) {
        return loader.getResource("org/slf4j/impl/StaticLoggerBinder.class") != null
                || loader.getResource("META-INF/services/org.slf4j.spi.SLF4JServiceProvider") != null
                || System.getProperty("slf4j.provider") != null;
    }
}
