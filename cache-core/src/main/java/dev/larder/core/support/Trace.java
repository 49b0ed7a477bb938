package dev.larder.core.support;

import dev.larder.CacheException;
import dev.larder.Delivery;
import dev.larder.Subscription;
import dev.larder.spi.Tracer;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The place in the application's trace from which a cache was called. A tracer that throws never fails the call. */
public final class Trace {
    /** The trace of a manager without a tracer. */
    public static final Trace NONE = new Trace(null);

    /** The operations that {@link Tracer} names. */
    public static final String LOAD = "load";

    public static final String STORE_READ = "store.read";
    public static final String STORE_WRITE = "store.write";
    public static final String STORE_INVALIDATE = "store.invalidate";

    private static final Log LOG = new Log();
    private static final Subscription NOTHING = () -> {};

    private final Tracer.@Nullable Caller caller;

    private Trace(Tracer.@Nullable Caller caller) {
        this.caller = caller;
    }

    static Trace current(@Nullable Tracer tracer) {
        return tracer == null ? NONE : guarded(() -> new Trace(tracer.caller()), NONE);
    }

    /** Starts a span. The keys are asked for only if there is a tracer. */
    public Span start(String operation, String cache, Supplier<List<Object>> keys) {
        return caller == null
                ? Span.NONE
                : guarded(() -> new Span(caller.start(operation, cache, keys.get())), Span.NONE);
    }

    /** Makes a call of a link in a span. */
    public <T> CompletableFuture<T> around(
            String operation, String cache, Supplier<List<Object>> keys, Supplier<CompletableFuture<T>> call) {
        if (caller == null) {
            return call.get();
        }
        Span span = start(operation, cache, keys);
        return Futures.attempt(call).whenComplete((result, failure) -> {
            if (failure == null) {
                span.endAfter(result);
            } else {
                span.end(failure);
            }
        });
    }

    /** A span that has begun. */
    public static final class Span {
        /** The span of a manager without a tracer. */
        public static final Span NONE = new Span(null);

        private final Tracer.@Nullable Span span;

        private Span(Tracer.@Nullable Span span) {
            this.span = span;
        }

        /** See {@link Tracer.Span#enter}. */
        public Subscription enter() {
            Subscription entered = span == null ? NOTHING : guarded(span::enter, NOTHING);
            return () -> guarded(entered::close);
        }

        /** Ends the span of a link's call, as a failure if its result says that the store was not reached. */
        public void endAfter(Object result) {
            if (span != null) {
                boolean reached = !Optional.empty().equals(result) && !Delivery.PENDING.equals(result);
                end(reached ? null : new CacheException("The store was not reached"));
            }
        }

        /** See {@link Tracer.Span#end}. */
        public void end(@Nullable Throwable failure) {
            if (span != null) {
                guarded(() -> span.end(failure == null ? null : Futures.unwrap(failure)));
            }
        }
    }

    private static void guarded(Runnable step) {
        guarded(
                () -> {
                    step.run();
                    return true;
                },
                false);
    }

    private static <T> T guarded(Supplier<T> step, T otherwise) {
        try {
            return step.get();
        } catch (RuntimeException | LinkageError e) {
            LOG.warn("The tracer failed", e);
            return otherwise;
        }
    }
}
