package dev.larder;

import java.lang.invoke.MethodType;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A type with its type arguments, written {@code new TypeToken<List<User>>() {}}. Immutable.
 *
 * @param <T> the type
 */
@SuppressWarnings("UnusedTypeParameter") // read by reflection, and ties a token to its cache
public abstract class TypeToken<T extends @Nullable Object> {
    private final Type type;

    /** Captures the type argument of the anonymous subclass. */
    protected TypeToken() {
        if (!(getClass().getGenericSuperclass() instanceof ParameterizedType token)) {
            throw new IllegalArgumentException("A TypeToken needs its type: write new TypeToken<List<User>>() {}");
        }
        this.type = token.getActualTypeArguments()[0];
    }

    private TypeToken(Type type) {
        this.type = type instanceof Class<?> plain
                ? MethodType.methodType(plain).wrap().returnType()
                : type;
    }

    /** Returns the token of a class; that of a primitive is its wrapper's. */
    public static <T extends @Nullable Object> TypeToken<T> of(Class<T> type) {
        return new TypeToken<T>(type) {};
    }

    /** Returns the token of a type found by reflection. */
    public static TypeToken<?> of(Type type) {
        return new TypeToken<Object>(Objects.requireNonNull(type, "type")) {};
    }

    /** Returns the type. */
    public final Type type() {
        return type;
    }

    /** Returns the class that the type erases to. */
    public final Class<?> rawType() {
        return erase(type);
    }

    private static Class<?> erase(Type type) {
        if (type instanceof ParameterizedType generic) {
            return erase(generic.getRawType());
        } else if (type instanceof GenericArrayType array) {
            return erase(array.getGenericComponentType()).arrayType();
        } else if (type instanceof TypeVariable<?> variable) {
            return erase(variable.getBounds()[0]);
        } else if (type instanceof WildcardType wildcard) {
            return erase(wildcard.getUpperBounds()[0]);
        }
        return (Class<?>) type;
    }

    @Override
    public final boolean equals(@Nullable Object other) {
        return other instanceof TypeToken<?> token && type.equals(token.type);
    }

    @Override
    public final int hashCode() {
        return type.hashCode();
    }

    @Override
    public final String toString() {
        return type.getTypeName();
    }
}
