package dev.larder.samples.retrofit;

import dev.larder.Interceptor;
import java.io.PrintStream;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Prints how long each load takes. Hits never get here. */
record Timing(PrintStream out) implements Interceptor {

    @Override
    public CompletionStage<? extends @Nullable Object> intercept(Load load) {
        long start = System.nanoTime();
        return load.proceed()
                .whenComplete((value, failure) -> out.println("  loading " + load.cacheName() + " took "
                        + TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start) + " ms"));
    }
}
