package dev.larder.spring;

import dev.larder.Cache;
import dev.larder.CacheBuilder;
import dev.larder.CacheManager;
import dev.larder.LoadingCache;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Collections;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/** A manager whose caches and invalidations respect Spring's transactions, for generated classes. Thread-safe. */
final class TransactionalManager implements InvocationHandler {
    private final CacheManager larder;
    private final Regions regions;

    private TransactionalManager(CacheManager larder) {
        this.larder = larder;
        this.regions = new Regions(larder);
    }

    static CacheManager of(CacheManager larder) {
        return proxy(CacheManager.class, new TransactionalManager(larder));
    }

    private static <T> T proxy(Class<T> type, InvocationHandler handler) {
        return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
    }

    @Override
    public @Nullable Object invoke(Object proxy, Method method, @Nullable Object @Nullable [] given) {
        @Nullable Object[] arguments = given == null ? new Object[0] : given;
        String name = method.getName();
        if (name.equals("close")) {
            return null;
        } else if (name.equals("equals")) {
            return proxy == arguments[0];
        } else if (name.equals("invalidator")) {
            String cache = String.valueOf(arguments[0]);
            return new TransactionalInvalidator<>(larder.invalidator(cache), larder, cache, () -> regions.find(cache));
        } else if (name.startsWith("invalidate")) {
            ThreadTransaction.repeatAtEnd(
                    larder, () -> ReflectionUtils.invokeMethod(method, larder, arguments), larder::invalidateAll);
            Outbox.write(larder, outbox -> write(name, arguments, outbox));
        }
        return wrap(ReflectionUtils.invokeMethod(method, larder, arguments), method);
    }

    private void write(String invalidation, @Nullable Object[] arguments, Outbox outbox) {
        if (arguments.length == 0) {
            larder.caches().forEach(cache -> outbox.cache(cache.name()));
        } else if (invalidation.startsWith("invalidateTag")) {
            outbox.tag(String.valueOf(arguments[0]));
        } else if (arguments.length == 1) {
            outbox.cache(String.valueOf(arguments[0]));
        } else {
            outbox.keys(String.valueOf(arguments[0]), Collections.singletonList(arguments[1]));
        }
    }

    /** Follows a declaration from its builder to its cache. A loading cache is not one of a generated class. */
    @SuppressWarnings("unchecked")
    private @Nullable Object wrap(@Nullable Object result, Method source) {
        if (result instanceof CacheBuilder<?, ?> builder) {
            return proxy(
                    CacheBuilder.class,
                    (proxy, method, arguments) ->
                            wrap(ReflectionUtils.invokeMethod(method, builder, arguments), method));
        } else if (result instanceof Cache<?, ?> cache && source.getReturnType() != LoadingCache.class) {
            Region region = regions.get(cache.name());
            return new TransactionalCache(region, (Cache<Object, @Nullable Object>) cache);
        }
        return result instanceof Optional<?> found ? found.map(each -> wrap(each, source)) : result;
    }
}
