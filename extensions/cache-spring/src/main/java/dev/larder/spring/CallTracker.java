package dev.larder.spring;

import java.lang.reflect.Method;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.cache.interceptor.CacheInterceptor;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheOperationSource;
import org.springframework.core.MethodClassKey;

/** Runs Spring's cache interceptor within a {@link Call}. Thread-safe. */
final class CallTracker implements MethodInterceptor {
    final CacheInterceptor interceptor;
    private final Map<MethodClassKey, Signature> signatures = new ConcurrentHashMap<>();

    CallTracker(CacheInterceptor interceptor) {
        this.interceptor = interceptor;
    }

    Signature describe(Method method, Class<?> targetClass) {
        CacheOperationSource source = Objects.requireNonNull(interceptor.getCacheOperationSource());
        Collection<CacheOperation> operations = source.getCacheOperations(method, targetClass);
        return new Signature(method, targetClass, operations == null ? List.of() : List.copyOf(operations));
    }

    @Override
    public @Nullable Object invoke(MethodInvocation invocation) throws Throwable {
        Method method = invocation.getMethod();
        Class<?> targetClass = AopProxyUtils.ultimateTargetClass(Objects.requireNonNull(invocation.getThis()));
        MethodClassKey key = new MethodClassKey(method, targetClass);
        Signature signature = signatures.get(key);
        if (signature == null) {
            signature = signatures.computeIfAbsent(key, absent -> describe(method, targetClass));
        }
        MethodBody body = new MethodBody(invocation, signature.suspends);
        if (signature.result != Signature.Result.VALUE) {
            return AsyncCall.invoke(signature, interceptor, body);
        }
        Call call = new Call(signature, interceptor, body);
        Call outer = Call.enter(call);
        try {
            return interceptor.invoke(body);
        } finally {
            Call.leave(outer);
            call.end();
        }
    }
}
