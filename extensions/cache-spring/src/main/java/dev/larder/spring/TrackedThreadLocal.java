package dev.larder.spring;

import dev.larder.core.LoadContext;
import io.micrometer.context.ContextRegistry;
import io.micrometer.context.ThreadLocalAccessor;
import org.jspecify.annotations.Nullable;

/**
 * Shows a {@link LoadContext} that tracks dependencies to Micrometer's context propagation, by which Reactor and Spring's
 * {@code ContextPropagatingTaskDecorator} carry thread-locals. It needs that library. Thread-safe.
 */
final class TrackedThreadLocal implements ThreadLocalAccessor<LoadContext> {
    /** The library cannot restore a context that it is not shown, so each thread keeps those that it has left. */
    private static final ThreadLocal<@Nullable Left> LEFT = new ThreadLocal<>();

    private record Left(LoadContext context, @Nullable Left earlier) {}

    private TrackedThreadLocal() {}

    static void register() {
        ContextRegistry.getInstance().registerThreadLocalAccessor(new TrackedThreadLocal());
    }

    @Override
    public Object key() {
        return LoadContext.class;
    }

    @Override
    public @Nullable LoadContext getValue() {
        return Tracking.current();
    }

    @Override
    public void setValue(LoadContext context) {
        LEFT.set(new Left(context.attach(), LEFT.get()));
    }

    /** Work that brings no context runs in the thread's: a dependency too many costs only a load. */
    @Override
    public void setValue() {
        setValue(LoadContext.current());
    }

    @Override
    public void restore(LoadContext previous) {
        restore();
    }

    @Override
    public void restore() {
        Left left = LEFT.get();
        if (left != null) {
            LEFT.set(left.earlier());
            left.context().attach();
        }
    }
}
