package dev.larder.core.load;

import dev.larder.Interceptor;
import dev.larder.Subscription;
import dev.larder.core.support.Trace;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** The rest of a call of a loader, as the interceptor before this index sees it. */
final class InterceptedCall implements Interceptor.Load {
    private final LoaderCalls load;
    private final int index;

    InterceptedCall(LoaderCalls load, int index) {
        this.load = load;
        this.index = index;
    }

    /** The outermost interceptor of a manager with a tracer, which makes each call of the loader a span. */
    static CompletionStage<? extends @Nullable Object> traced(Interceptor.Load call) {
        Trace.Span span =
                ((InterceptedCall) call).load.batch.request.trace().start(Trace.LOAD, call.cacheName(), call::keys);
        Subscription entered = span.enter();
        try {
            return call.proceed().whenComplete((value, failure) -> span.end(failure));
        } finally {
            entered.close();
        }
    }

    @Override
    public String cacheName() {
        return load.batch.request.services().name();
    }

    @Override
    public List<Object> keys() {
        return load.flights.stream().map(flight -> flight.key.given()).toList();
    }

    @Override
    public CompletableFuture<@Nullable Object> proceed() {
        List<Interceptor> interceptors = load.batch.request.view.loads().interceptors();
        LoaderFunction loader = load.batch.request.loader;
        LoadScope outer = WaitGraph.enter(load.batch); // an interceptor may proceed on another thread
        try {
            if (index < interceptors.size()) {
                return LoaderCalls.futureOf(interceptors.get(index).intercept(new InterceptedCall(load, index + 1)));
            }
            Object result = loader.call(load.argument());
            return loader.blocks()
                    ? CompletableFuture.<@Nullable Object>completedFuture(result)
                    : load.track(LoaderCalls.futureOf(result));
        } catch (Throwable e) {
            return CompletableFuture.<@Nullable Object>failedFuture(e);
        } finally {
            WaitGraph.enter(outer);
        }
    }
}
