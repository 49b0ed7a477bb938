package dev.larder.core.proxy;

import dev.larder.TypeToken;
import java.lang.reflect.Method;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.Enumeration;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Future;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One method of an interface as its users see it, however often supertypes declare it.
 *
 * @param method the most specific declaration
 * @param parameters the erasures of the resolved parameter types
 * @param result the resolved return type
 */
record Operation(Method method, List<Class<?>> parameters, Type result) {
    private static final List<Class<?>> USED_UP =
            List.of(AutoCloseable.class, Iterator.class, Enumeration.class, Future.class, CompletionStage.class);

    /** Returns the form {@code find(String,int)}. */
    String signature() {
        return signature(Class::getSimpleName);
    }

    /** Returns the form {@code find(java.lang.String,int)}. */
    String fullSignature() {
        return signature(Class::getTypeName);
    }

    private String signature(Function<Class<?>, String> name) {
        return parameters.stream().map(name).collect(Collectors.joining(",", method.getName() + "(", ")"));
    }

    boolean isNamedBy(String selector) {
        String text = selector.replace(" ", "").replace("...", "[]");
        return text.equals(method.getName()) || text.equals(signature()) || text.equals(fullSignature());
    }

    boolean blocks() {
        Class<?> type = TypeToken.of(result).rawType();
        return type != CompletableFuture.class && type != CompletionStage.class;
    }

    TypeToken<?> valueType() {
        if (blocks()) {
            return TypeToken.of(result);
        }
        return result instanceof ParameterizedType future
                ? TypeToken.of(Types.upperBound(future.getActualTypeArguments()[0]))
                : TypeToken.of(Object.class);
    }

    /** Returns why calls must pass through, or null if they can be cached. */
    @Nullable
    String obstacle() {
        Class<?> value = valueType().rawType();
        if (value == Void.class || value == void.class || value.getName().equals("kotlin.Unit")) {
            return "it has no result";
        } else if (USED_UP.stream().anyMatch(type -> type.isAssignableFrom(value))) {
            return "callers cannot share a " + value.getName() + ". Return a value, or a CompletableFuture of one";
        } else if (parameters.stream().anyMatch(type -> type.getName().equals("kotlin.coroutines.Continuation"))) {
            return "it is a suspend function. Use cache-kotlin";
        }
        return null;
    }
}
