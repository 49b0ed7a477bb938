package dev.larder.core.proxy;

import dev.larder.Cache;
import dev.larder.Loader;
import dev.larder.TypeToken;
import dev.larder.core.functions.Memo;
import dev.larder.core.support.Checks;
import dev.larder.core.support.Futures;
import java.lang.reflect.Array;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Sends each call of a caching proxy down its method's route. Thread-safe. */
public final class Dispatcher implements InvocationHandler {
    private final Class<?> type;
    private final Object target;
    private final Operations operations;
    private final Map<Operation, Route> routes;
    private final int maxKnown;
    // A proxy passes the same Method object each time, and Method.equals would cost more than the rest of a hit.
    private volatile IdentityHashMap<Method, Route> known = new IdentityHashMap<>();

    /** The cache and key of one call. */
    public record Address(Cache<Object, @Nullable Object> cache, Object key) {}

    private Dispatcher(TypeToken<?> declared, Object target, ProxyConfig config) {
        this.type = declared.rawType();
        this.target = target;
        this.operations = new Operations(declared, target.getClass());
        this.routes = new Routes(config, operations, type, target).build();
        this.maxKnown = type.getMethods().length + Object.class.getMethods().length;
    }

    /** Returns a caching proxy of the interface. */
    public static Object wrap(TypeToken<?> declared, Object target, ProxyConfig config) {
        Class<?> type = declared.rawType();
        Checks.require(
                type.isInterface() && !type.isSealed(),
                () -> "Only an interface that is not sealed can be wrapped, unlike " + type.getName()
                        + ". Pass one that the object implements, or use @Cached on the class.");
        Checks.require(
                type.isInstance(Objects.requireNonNull(target, "target")),
                () -> target.getClass().getName() + " does not implement " + type.getName());
        return proxy(type, new Dispatcher(declared, target, config));
    }

    private static Object proxy(Class<?> type, InvocationHandler handler) {
        return Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler);
    }

    /** Returns the dispatcher of a caching proxy, or null for any other object. */
    public static @Nullable Dispatcher of(@Nullable Object proxy) {
        return proxy != null
                        && Proxy.isProxyClass(proxy.getClass())
                        && Proxy.getInvocationHandler(proxy) instanceof Dispatcher dispatcher
                ? dispatcher
                : null;
    }

    @Override
    public @Nullable Object invoke(Object proxy, Method method, @Nullable Object @Nullable [] arguments) {
        Route route = known.get(method);
        if (route != null) {
            return route.call(arguments);
        } else if (method.getDeclaringClass() != Object.class) {
            return learn(method).call(arguments);
        } else if (arguments == null) {
            return method.getName().equals("hashCode") ? target.hashCode() : target.toString();
        }
        Dispatcher other = of(arguments[0]);
        return other == this || target.equals(other != null ? other.target : arguments[0]);
    }

    private synchronized Route learn(Method method) {
        Route route = Objects.requireNonNull(routes.get(operations.of(method)), method::toString);
        if (known.size() < maxKnown) {
            IdentityHashMap<Method, Route> grown = new IdentityHashMap<>(known);
            grown.put(method, route);
            known = grown;
        }
        return route;
    }

    /** Returns the caches by the signatures of their methods. */
    public Map<String, Cache<?, ?>> caches() {
        Map<String, Cache<?, ?>> caches = new TreeMap<>();
        routes.forEach((operation, route) -> {
            if (route.memo() != null) {
                caches.put(operations.nameOf(operation), route.memo().cache());
            }
        });
        return Collections.unmodifiableMap(caches);
    }

    /** Returns the caches of the methods that the selector names. */
    public List<Cache<?, ?>> caches(String selector) {
        return operations.named(selector).stream()
                .flatMap(operation -> Stream.ofNullable(
                        Objects.requireNonNull(routes.get(operation)).memo()))
                .<Cache<?, ?>>map(Memo::cache)
                .toList();
    }

    /** Lets the function make one call on a stand-in, and returns where that call is cached; nowhere if it is not. */
    public Optional<Address> addressOf(Loader<Object, ? extends @Nullable Object> call) {
        List<Optional<Address>> calls = new ArrayList<>();
        try {
            call.load(proxy(type, (proxy, method, arguments) -> {
                Route route = routes.get(operations.of(method));
                calls.add(
                        route == null || route.memo() == null
                                ? Optional.empty()
                                : Optional.of(new Address(route.memo().cache(), route.keyOf(arguments))));
                Class<?> result =
                        route == null ? method.getReturnType() : route.method().getReturnType();
                return result == void.class ? null : Array.get(Array.newInstance(result, 1), 0);
            }));
        } catch (Exception e) {
            throw Futures.<RuntimeException>rethrow(e);
        }
        Checks.require(
                calls.size() == 1,
                () -> "Name exactly one call, on the lambda's own parameter, as in it -> it.find(42). This one made "
                        + calls.size() + ".");
        return calls.get(0);
    }
}
