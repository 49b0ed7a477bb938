package dev.larder.core.proxy;

import dev.larder.TypeToken;
import dev.larder.core.support.Checks;
import dev.larder.core.support.Log;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The methods of an interface, apart from those of {@code Object}. Immutable. */
final class Operations {
    private static final Set<List<Object>> OF_OBJECT =
            Stream.of(Object.class.getMethods()).map(Operations::erasure).collect(Collectors.toSet());

    private final Class<?> type;
    // A call can arrive as any declaration of its method, or as a bridge, which has the erasure of one of them.
    private final Map<List<Object>, String> signatures = new HashMap<>();
    private final Map<String, Operation> bySignature = new TreeMap<>();

    Operations(TypeToken<?> declared, Class<?> implementation) {
        this.type = declared.rawType();
        collect(type, new Types(declared.type(), implementation));
    }

    private void collect(Class<?> from, Types types) {
        for (Method method : from.getDeclaredMethods()) {
            int modifiers = method.getModifiers();
            if (Modifier.isPublic(modifiers)
                    && !Modifier.isStatic(modifiers)
                    && !method.isSynthetic()
                    && !OF_OBJECT.contains(erasure(method))) {
                add(new Operation(
                        method,
                        Stream.of(method.getGenericParameterTypes())
                                .<Class<?>>map(types::erase)
                                .toList(),
                        types.resolve(method.getGenericReturnType())));
            }
        }
        for (Class<?> supertype : from.getInterfaces()) {
            collect(supertype, types);
        }
    }

    private void add(Operation operation) {
        String signature = signatures.computeIfAbsent(erasure(operation.method()), erased -> operation.fullSignature());
        bySignature.merge(signature, operation, (first, later) -> isNarrower(later, first) ? later : first);
    }

    private static boolean isNarrower(Operation one, Operation other) {
        Class<?> result = TypeToken.of(one.result()).rawType();
        Class<?> others = TypeToken.of(other.result()).rawType();
        return result != others
                ? others.isAssignableFrom(result)
                : other.method()
                        .getDeclaringClass()
                        .isAssignableFrom(one.method().getDeclaringClass());
    }

    private static List<Object> erasure(Method method) {
        return List.of(method.getName(), List.of(method.getParameterTypes()));
    }

    Collection<Operation> all() {
        return bySignature.values();
    }

    /** Returns the operation of a method that a proxy was called with, or null for one of {@code Object}. */
    @Nullable
    Operation of(Method method) {
        String signature = signatures.get(erasure(method));
        return signature == null ? null : bySignature.get(signature);
    }

    /** Returns the short signature, unless an overload has the same. */
    String nameOf(Operation operation) {
        return named(operation.signature()).size() == 1 ? operation.signature() : operation.fullSignature();
    }

    /** Returns all overloads of a name, or the one of a signature. */
    List<Operation> named(String selector) {
        List<Operation> named =
                all().stream().filter(each -> each.isNamedBy(selector)).toList();
        Checks.require(
                !named.isEmpty(),
                () -> type.getName() + " has no method \"" + Log.show(selector) + "\". Use the name or the signature of"
                        + " one of " + all().stream().map(Operation::signature).toList() + ".");
        return named;
    }
}
