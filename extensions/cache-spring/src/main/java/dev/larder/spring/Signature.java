package dev.larder.spring;

import java.lang.reflect.Method;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CachePutOperation;
import org.springframework.cache.interceptor.CacheableOperation;
import org.springframework.core.KotlinDetector;
import org.springframework.core.ReactiveAdapter;
import org.springframework.core.ReactiveAdapterRegistry;
import org.springframework.core.ResolvableType;
import org.springframework.core.SpringProperties;
import org.springframework.util.ClassUtils;

/** What an annotated method says about its calls. Immutable. */
final class Signature {
    private static final boolean HAS_PUBLISHERS =
            ClassUtils.isPresent("reactor.core.publisher.Mono", Signature.class.getClassLoader())
                    && !SpringProperties.getFlag(CacheAspectSupport.IGNORE_REACTIVESTREAMS_PROPERTY_NAME);

    /** How the method delivers what is cached. Spring runs a suspend function as a publisher. */
    enum Result {
        VALUE,
        FUTURE,
        ONE_ELEMENT,
        MANY_ELEMENTS
    }

    final List<CacheOperation> operations;
    final Result result;

    /** Of what Spring caches, which is not the future or Optional around it. */
    final ValueType valueType;

    /** Of the publisher that the method is declared to return; null for a suspend function. */
    final @Nullable ReactiveAdapter adapter;

    /** The types that Spring's default key is made of. Those of variable arguments are not known. */
    final Optional<List<Class<?>>> keyParts;

    /** How many caches the operations name, and how many of them are looked in. A resolver may pick any number. */
    final int caches;

    final int lookups;
    final boolean suspends;
    final boolean hasResolver;
    final boolean onlyReads;
    final boolean hasPut;

    /** Whether a {@code @CachePut} has no condition, so that the method runs on a hit too. */
    final boolean alwaysPuts;

    Signature(Method invoked, Class<?> targetClass, List<CacheOperation> operations) {
        Method method = AopUtils.getMostSpecificMethod(invoked, targetClass);
        this.suspends = HAS_PUBLISHERS && KotlinDetector.isSuspendingFunction(method);
        int parameters = method.getParameterCount() - (suspends ? 1 : 0);
        ResolvableType declared = suspends
                ? ResolvableType.forMethodParameter(method, parameters, targetClass)
                        .getGeneric()
                : ResolvableType.forMethodReturnType(method, targetClass);
        Class<?> raw = declared.toClass();
        boolean isStage = CompletionStage.class.isAssignableFrom(raw);
        ReactiveAdapter publishes = isStage ? null : adapterOf(raw);

        ResolvableType value = declared;
        if (publishes != null) {
            this.result = publishes.isMultiValue() ? Result.MANY_ELEMENTS : Result.ONE_ELEMENT;
            value = cachedOf(declared, publishes);
        } else if (suspends) {
            this.result = Result.ONE_ELEMENT;
        } else if (isStage) {
            this.result = raw.isAssignableFrom(CompletableFuture.class) ? Result.FUTURE : Result.VALUE;
            value = declared.as(CompletionStage.class).getGeneric();
        } else {
            this.result = Result.VALUE;
            value = raw == Optional.class ? declared.getGeneric() : declared;
        }
        this.operations = operations;
        this.valueType = operations.isEmpty() ? ValueType.ANY : ValueType.of(value);
        this.adapter = suspends ? null : publishes;
        this.keyParts = method.isVarArgs() ? Optional.empty() : Optional.of(typesOf(method, parameters, targetClass));
        this.caches = countCaches(operations, CacheOperation.class);
        this.lookups = countCaches(operations, CacheableOperation.class);
        this.hasResolver =
                operations.stream().anyMatch(each -> !each.getCacheResolver().isEmpty());
        this.onlyReads = operations.stream().allMatch(CacheableOperation.class::isInstance);
        this.hasPut = operations.stream().anyMatch(CachePutOperation.class::isInstance);
        this.alwaysPuts = operations.stream()
                .anyMatch(each ->
                        each instanceof CachePutOperation && each.getCondition().isBlank());
    }

    static @Nullable ReactiveAdapter adapterOf(Class<?> type) {
        return HAS_PUBLISHERS ? ReactiveAdapterRegistry.getSharedInstance().getAdapter(type) : null;
    }

    /** Spring caches many elements as a list. */
    private static ResolvableType cachedOf(ResolvableType publisher, ReactiveAdapter adapter) {
        ResolvableType element = publisher.as(adapter.getReactiveType()).getGeneric();
        return adapter.isMultiValue() && element.toClass() != Object.class
                ? ResolvableType.forClassWithGenerics(
                        List.class, ValueType.of(element).type())
                : element;
    }

    private static List<Class<?>> typesOf(Method method, int parameters, Class<?> targetClass) {
        return IntStream.range(0, parameters)
                .mapToObj(i -> ResolvableType.forMethodParameter(method, i, targetClass))
                .<Class<?>>map(type -> ClassUtils.resolvePrimitiveIfNecessary(type.toClass()))
                .toList();
    }

    private static int countCaches(List<CacheOperation> operations, Class<?> kind) {
        return operations.stream()
                .filter(kind::isInstance)
                .mapToInt(operation -> Math.max(1, operation.getCacheNames().size()))
                .sum();
    }
}
