package dev.larder.spring;

import dev.larder.core.LoadContext;
import java.util.Objects;
import kotlin.coroutines.Continuation;
import kotlin.coroutines.CoroutineContext;
import kotlinx.coroutines.ThreadContextElementKt;
import org.jspecify.annotations.Nullable;

/** Has a suspend function keep its {@link LoadContext} on each thread on which it resumes. It needs Kotlin. */
final class TrackedCoroutines {
    /** Coroutines know how to carry a thread-local, so the context poses as one. */
    private static final ThreadLocal<LoadContext> CONTEXT = new ThreadLocal<>() {
        @Override
        public LoadContext get() {
            return LoadContext.current();
        }

        @Override
        public void set(LoadContext context) {
            context.attach();
        }
    };

    private TrackedCoroutines() {}

    /** Spring starts the function in the coroutine context of its last argument. */
    @SuppressWarnings("unchecked")
    static @Nullable Object[] argumentsIn(LoadContext context, @Nullable Object[] arguments) {
        @Nullable Object[] changed = arguments.clone();
        Continuation<Object> caller = (Continuation<Object>) Objects.requireNonNull(arguments[arguments.length - 1]);
        CoroutineContext tracked = caller.getContext().plus(ThreadContextElementKt.asContextElement(CONTEXT, context));
        changed[changed.length - 1] = new Continuation<Object>() {
            @Override
            public CoroutineContext getContext() {
                return tracked;
            }

            @Override
            public void resumeWith(Object result) {
                caller.resumeWith(result);
            }
        };
        return changed;
    }
}
