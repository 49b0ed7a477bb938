package dev.larder.samples.fibonacci;

import dev.larder.CacheStats;
import dev.larder.core.Memoizer;
import dev.larder.samples.UsageException;
import java.io.PrintStream;
import java.util.Locale;
import java.util.function.LongSupplier;

/** Computes a Fibonacci number by plain recursion and through a memoizer, and prints how long each took. */
public final class Fibonacci {
    private static final int DEFAULT = 42;
    private static final int MAX = 50;

    private Fibonacci() {}

    /** Takes one optional argument, the index of the number. */
    public static void main(String[] args) {
        try {
            run(indexOf(args), System.out);
        } catch (UsageException e) {
            System.err.println(e.getMessage());
            System.exit(2);
        }
    }

    static int indexOf(String... args) {
        if (args.length == 0) {
            return DEFAULT;
        } else if (args.length > 1 || !args[0].matches("[0-9]{1,2}") || Integer.parseInt(args[0]) > MAX) {
            throw new UsageException("Usage: samples/run fibonacci [n], with n from 0 to " + MAX
                    + ". Beyond that, the uncached run takes minutes.");
        }
        return Integer.parseInt(args[0]);
    }

    static void run(int n, PrintStream out) {
        Memoizer.Of1<Integer, Long> memoized = Memoizer.builder()
                .buildRecursive((self, i) -> i < 2 ? (long) i : self.apply(i - 1) + self.apply(i - 2));

        time("uncached", n, () -> plain(n), out);
        time("cached, first call", n, () -> memoized.apply(n), out);
        time("cached, second call", n, () -> memoized.apply(n), out);
        CacheStats stats = memoized.stats();
        out.printf(Locale.ROOT, "The memoizer computed %d numbers and had %d hits.%n", stats.loads(), stats.hits());
    }

    private static long plain(int n) {
        return n < 2 ? n : plain(n - 1) + plain(n - 2);
    }

    private static void time(String label, int n, LongSupplier work, PrintStream out) {
        long start = System.nanoTime();
        long result = work.getAsLong();
        double millis = (System.nanoTime() - start) / 1e6;
        out.printf(Locale.ROOT, "%-20s fib(%d) = %d in %.3f ms%n", label, n, result, millis);
    }
}
