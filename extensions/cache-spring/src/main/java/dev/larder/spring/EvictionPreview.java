package dev.larder.spring;

import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.Advisor;
import org.springframework.aop.Pointcut;
import org.springframework.aop.PointcutAdvisor;
import org.springframework.aop.ProxyMethodInvocation;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.support.DefaultPointcutAdvisor;
import org.springframework.cache.interceptor.BeanFactoryCacheOperationSourceAdvisor;
import org.springframework.transaction.NoTransactionException;
import org.springframework.transaction.interceptor.TransactionAspectSupport;
import org.springframework.transaction.interceptor.TransactionInterceptor;

/**
 * Finds out, before a method's own transaction commits, what the method will evict afterwards.
 *
 * <p>Spring's cache interceptor usually stands outside the transaction interceptor, so a method that is both {@code
 * Transactional} and {@code CacheEvict} evicts when it is too late for the {@link Outbox}. An advice just inside the
 * transaction therefore runs the cache interceptor over the method's result, with caches that only write to the outbox.
 */
final class EvictionPreview extends Call {
    private static final MethodInterceptor ADVICE = EvictionPreview::beforeCommit;

    /** The call whose method this thread is running, if that call may write. */
    private static final ThreadLocal<@Nullable Call> WRITER = new ThreadLocal<>();

    private EvictionPreview(Call call) {
        super(call.signature, call.interceptor, call.method);
    }

    /** Adds the advice to a bean with caching annotations. A Spring Data repository has a second proxy inside. */
    static void addTo(Advised bean) {
        boolean isInsideCaching = false;
        for (Object each = bean; each instanceof Advised proxy; each = AopProxyUtils.getSingletonTarget(proxy)) {
            Advisor[] advisors = proxy.getAdvisors();
            for (int i = 0; i < advisors.length; i++) {
                isInsideCaching |= advisors[i] instanceof BeanFactoryCacheOperationSourceAdvisor;
                if (isInsideCaching
                        && advisors[i].getAdvice() instanceof TransactionInterceptor
                        && !proxy.isFrozen()
                        && proxy.indexOf(ADVICE) < 0) {
                    Pointcut methods = advisors[i] instanceof PointcutAdvisor some ? some.getPointcut() : Pointcut.TRUE;
                    proxy.addAdvisor(i + 1, new DefaultPointcutAdvisor(methods, ADVICE));
                }
            }
        }
    }

    /** Runs the call's method. Another manager's cache would take a preview for real, so a call that has one gets none. */
    static <T extends @Nullable Object> T during(Call call, Supplier<T> method) {
        if (call.signature.onlyReads || call.opened < call.signature.caches || !Outbox.isAnyOpen()) {
            return method.get();
        }
        Call outer = WRITER.get();
        WRITER.set(call);
        try {
            return method.get();
        } finally {
            WRITER.set(outer);
        }
    }

    private static @Nullable Object beforeCommit(MethodInvocation invocation) throws Throwable {
        Call call = WRITER.get();
        Object result = invocation.proceed();
        if (call != null && isMethodOf(call, invocation) && hasOwnTransaction()) {
            new EvictionPreview(call).run(result);
        }
        return result;
    }

    @SuppressWarnings("ReferenceEquality")
    private static boolean isMethodOf(Call call, MethodInvocation invocation) {
        Object target = call.method.getThis();
        return call.method.getMethod().equals(invocation.getMethod())
                && (invocation.getThis() == target
                        || (invocation instanceof ProxyMethodInvocation inner && inner.getProxy() == target));
    }

    /** In a caller's transaction, the real evictions come in time. */
    private static boolean hasOwnTransaction() {
        try {
            return TransactionAspectSupport.currentTransactionStatus().isNewTransaction();
        } catch (NoTransactionException e) {
            return false;
        }
    }

    private void run(@Nullable Object result) throws Throwable {
        Call outer = Call.enter(this);
        try {
            interceptor.invoke(new MethodBody(method, false) {
                @Override
                public @Nullable Object proceed() {
                    return result;
                }
            });
        } finally {
            Call.leave(outer);
            end();
        }
    }

    /** Spring resolves all caches first. Any further one is used by hand, as in a key generator. */
    @Override
    SpringCache open(Region region) {
        return opened++ < signature.caches || signature.hasResolver
                ? new PreviewedCache(region)
                : new SpringCache(region, null);
    }

    /** Misses every lookup, and turns each write into a row. */
    private static final class PreviewedCache extends SpringCache {
        private volatile boolean isRead;

        PreviewedCache(Region region) {
            super(region, null);
        }

        @Override
        public @Nullable ValueWrapper get(@Nullable Object key) {
            isRead = true;
            return null;
        }

        @Override
        public @Nullable CompletableFuture<@Nullable ValueWrapper> retrieve(@Nullable Object key) {
            isRead = true;
            return null;
        }

        @Override
        public void put(@Nullable Object key, @Nullable Object value) {
            if (!isRead) {
                region.keys.note(SpringKeys.of(key));
                Outbox.evict(region, region.keys.withOthersInUse(SpringKeys.of(key)));
            }
        }

        @Override
        public void evict(@Nullable Object key) {
            Outbox.evict(region, region.keys.toEvict(SpringKeys.of(key)));
        }

        @Override
        public boolean evictIfPresent(@Nullable Object key) {
            evict(key);
            return false;
        }

        @Override
        public void clear() {
            Outbox.clear(region);
        }

        @Override
        public boolean invalidate() {
            clear();
            return false;
        }
    }
}
