package dev.larder.core.load;

import dev.larder.AsyncLoader;
import dev.larder.Loader;
import dev.larder.core.support.CallExecutor;
import dev.larder.core.support.Futures;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Runs the steps of one read on its caller's thread.
 *
 * <p>Each frame between a read and its loader is on the stack once for each level of a recursion. So the loader is called
 * from here and from nowhere deeper, and {@link #outcome} and its callers do as little as they can themselves: the first
 * tier of the compiler gives a frame room for all that it inlines.
 */
public final class ReadDriver {
    /**
     * The compiler's first tier inlines an interface's only implementation. An application's one loader of a style would so
     * enlarge the frame of {@link #outcome} for recursions of the other style.
     */
    @SuppressWarnings("UnusedVariable")
    private static final List<Object> SECOND_IMPLEMENTATIONS = List.of(
            (Loader<Object, Object>) key -> key, (AsyncLoader<Object, Object>) CompletableFuture::completedFuture);

    private ReadDriver() {}

    /** Returns the result of a read that blocks, and the future of one that does not. */
    @SuppressWarnings("unchecked")
    public static @Nullable Object outcome(Read read) {
        Object next = advance(read);
        while (next instanceof LoaderCalls load) {
            try {
                Object function = read.request.loader.function();
                Object argument = load.argument();
                next = function instanceof Loader
                        ? ((Loader<Object, ?>) function).load(argument)
                        : ((AsyncLoader<Object, ?>) function).load(argument);
            } catch (Throwable e) {
                load.returned(read.request.scope, null, e);
                next = advance(read);
                continue;
            }
            load.returned(read.request.scope, next, null);
            next = advance(read);
        }
        return next;
    }

    /** Runs steps, and returns the first that is a plain call of the loader, or else the outcome of the read. */
    private static @Nullable Object advance(Read read) {
        CallExecutor call = read.request.call();
        try {
            for (Runnable step = nextStep(read); step != null; step = nextStep(read)) {
                if (step instanceof LoaderCalls load && load.isPlainCall()) {
                    WaitGraph.enter(load.batch);
                    return load;
                }
                step.run();
            }
        } catch (Throwable e) {
            call.leave();
            throw e;
        }
        call.leave();
        return read.request.blocks ? Futures.resultOf(read) : WaitGraph.completingInScope(read.watched());
    }

    private static @Nullable Runnable nextStep(Read read) {
        return read.request.blocks
                ? read.request.call().next(read, true)
                : read.request.call().poll();
    }
}
