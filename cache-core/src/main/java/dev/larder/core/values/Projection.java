package dev.larder.core.values;

import dev.larder.core.support.Reflection;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A projection of Spring Data as it comes back: a proxy of its interface that answers with what each getter returned.
 * The original is a view of an entity or a row, which holds more than the caller asked for.
 *
 * <p>Copies equal each other. None equals the original, whose {@code equals} is Spring's.
 */
record Projection(Class<?> type, Map<String, @Nullable Object> answers) implements InvocationHandler {

    /** Returns the interface of a proxy that is a projection, and throws for any other. */
    static Class<?> interfaceOf(Object proxy) {
        if (!(Proxy.getInvocationHandler(proxy) instanceof Projection)
                && !Reflection.isA(proxy.getClass(), "org.springframework.data.projection.TargetAware")) {
            throw Refusal.unstorable(proxy.getClass(), "a proxy");
        }
        return proxy.getClass().getInterfaces()[0];
    }

    static Map<String, Method> gettersOf(Class<?> type) {
        Map<String, Method> getters = new TreeMap<>();
        for (Method method : type.getMethods()) {
            if (Modifier.isAbstract(method.getModifiers()) && !isOfObject(method)) {
                if (method.getParameterCount() > 0 || method.getReturnType() == void.class) {
                    throw Refusal.unstorable(type, "a projection whose method " + method.getName() + " is no getter");
                } else if (!method.trySetAccessible()) {
                    throw Refusal.of(type, "whose package is closed. " + Reflection.howToOpen(type));
                }
                getters.merge(
                        method.getName(),
                        method,
                        (one, other) -> one.getReturnType().isAssignableFrom(other.getReturnType()) ? other : one);
            }
        }
        return getters;
    }

    private static boolean isOfObject(Method method) {
        return Arrays.stream(Object.class.getMethods())
                .anyMatch(each -> each.getName().equals(method.getName())
                        && Arrays.equals(each.getParameterTypes(), method.getParameterTypes()));
    }

    Object toProxy() {
        return Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, this);
    }

    @Override
    public @Nullable Object invoke(Object proxy, Method method, @Nullable Object @Nullable [] arguments)
            throws Throwable {
        Class<?> owner = method.getDeclaringClass();
        if (method.isDefault()) {
            // InvocationHandler.invokeDefault cannot reach an interface that is not public.
            Projection.class.getModule().addReads(owner.getModule());
            return Modifier.isPublic(owner.getModifiers())
                    ? InvocationHandler.invokeDefault(proxy, method, arguments)
                    : MethodHandles.privateLookupIn(owner, MethodHandles.lookup())
                            .unreflectSpecial(method, owner)
                            .asFixedArity()
                            .bindTo(proxy)
                            .invokeWithArguments(arguments == null ? List.of() : Arrays.asList(arguments));
        } else if (owner != Object.class) {
            return answers.get(method.getName());
        } else if (arguments == null) {
            return method.getName().equals("hashCode") ? hashCode() : type.getSimpleName() + answers;
        }
        Object other = arguments[0];
        return other != null && Proxy.isProxyClass(other.getClass()) && equals(Proxy.getInvocationHandler(other));
    }
}
