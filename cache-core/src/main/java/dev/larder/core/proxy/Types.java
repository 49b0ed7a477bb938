package dev.larder.core.proxy;

import dev.larder.TypeToken;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.Method;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the type variables of an interface and its supertypes stand for. */
final class Types {
    private final Map<TypeVariable<?>, Type> bindings = new HashMap<>();

    /** Learns from the implementation's class what the declared type leaves open. */
    Types(Type declared, Class<?> implementation) {
        bind(declared instanceof ParameterizedType ? declared : implementation);
        bind(declared);
    }

    private void bind(Type type) {
        Class<?> raw = TypeToken.of(type).rawType();
        if (type instanceof ParameterizedType generic) {
            Type[] arguments = resolveAll(generic.getActualTypeArguments());
            for (int i = 0; i < arguments.length; i++) {
                bindings.putIfAbsent(raw.getTypeParameters()[i], upperBound(arguments[i]));
            }
        }
        Stream.concat(Stream.ofNullable(raw.getGenericSuperclass()), Stream.of(raw.getGenericInterfaces()))
                .forEach(this::bind);
    }

    /** Returns the type with the variables that are known replaced. */
    Type resolve(Type type) {
        if (type instanceof TypeVariable<?> variable) {
            return bindings.getOrDefault(variable, variable);
        } else if (type instanceof GenericArrayType array) {
            Type component = resolve(array.getGenericComponentType());
            return component instanceof Class<?> plain ? plain.arrayType() : new ArrayOf(component);
        } else if (type instanceof ParameterizedType generic) {
            Type[] arguments = resolveAll(generic.getActualTypeArguments());
            return Arrays.equals(arguments, generic.getActualTypeArguments())
                    ? generic
                    : new Generic(generic.getRawType(), generic.getOwnerType(), List.of(arguments));
        } else if (type instanceof WildcardType wildcard) {
            Type bound = wildcard.getUpperBounds()[0];
            return resolve(bound).equals(bound) ? wildcard : resolve(bound);
        }
        return type;
    }

    private Type[] resolveAll(Type[] types) {
        return Stream.of(types).map(this::resolve).toArray(Type[]::new);
    }

    /** Returns the class that the resolved type erases to. Primitives stay primitives. */
    Class<?> erase(Type type) {
        Type resolved = resolve(type);
        if (resolved instanceof TypeVariable<?> variable && variable.getGenericDeclaration() instanceof Method) {
            return erase(variable.getBounds()[0]);
        }
        return resolved instanceof Class<?> plain
                ? plain
                : TypeToken.of(resolved).rawType();
    }

    static Type upperBound(Type type) {
        return type instanceof WildcardType wildcard ? wildcard.getUpperBounds()[0] : type;
    }

    /** Equal to the JDK's own instances, and with the same hash, as the interface asks. */
    private record Generic(Type raw, @Nullable Type owner, List<Type> arguments) implements ParameterizedType {
        @Override
        public Type[] getActualTypeArguments() {
            return arguments.toArray(Type[]::new);
        }

        @Override
        public Type getRawType() {
            return raw;
        }

        @Override
        public @Nullable Type getOwnerType() {
            return owner;
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof ParameterizedType type
                    && raw.equals(type.getRawType())
                    && Objects.equals(owner, type.getOwnerType())
                    && arguments.equals(List.of(type.getActualTypeArguments()));
        }

        @Override
        public int hashCode() {
            return arguments.hashCode() ^ Objects.hashCode(owner) ^ raw.hashCode();
        }

        @Override
        public String toString() {
            return arguments.stream()
                    .map(Type::getTypeName)
                    .collect(Collectors.joining(", ", raw.getTypeName() + "<", ">"));
        }
    }

    private record ArrayOf(Type component) implements GenericArrayType {
        @Override
        public Type getGenericComponentType() {
            return component;
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof GenericArrayType type && component.equals(type.getGenericComponentType());
        }

        @Override
        public int hashCode() {
            return component.hashCode();
        }

        @Override
        public String toString() {
            return component.getTypeName() + "[]";
        }
    }
}
