package dev.larder.spring;

import dev.larder.core.LoadContext;
import java.lang.reflect.Method;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.Advisor;
import org.springframework.aop.Pointcut;
import org.springframework.aop.ProxyMethodInvocation;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.support.DefaultPointcutAdvisor;
import org.springframework.scheduling.annotation.AsyncAnnotationAdvisor;

/**
 * Carries a load that tracks dependencies into the {@code @Async} methods that it calls, whichever executor runs them. A
 * method that returns nothing cannot add to the load's value, and is left alone.
 */
final class TrackedAsyncMethods {
    private static final String CONTEXT = LoadContext.class.getName();
    private static final MethodInterceptor LEAVE = TrackedAsyncMethods::leave;
    private static final MethodInterceptor ARRIVE = TrackedAsyncMethods::arrive;

    private TrackedAsyncMethods() {}

    /** Puts one advice before Spring's change of thread, and one after it. */
    static void addTo(Advised proxy) {
        List<Advisor> advisors = List.of(proxy.getAdvisors());
        for (int i = advisors.size() - 1; i >= 0; i--) {
            if (advisors.get(i) instanceof AsyncAnnotationAdvisor async && proxy.indexOf(LEAVE) < 0) {
                Pointcut methods = async.getPointcut();
                proxy.addAdvisor(i + 1, new DefaultPointcutAdvisor(methods, ARRIVE));
                proxy.addAdvisor(i, new DefaultPointcutAdvisor(methods, LEAVE));
            }
        }
    }

    private static @Nullable Object leave(MethodInvocation invocation) throws Throwable {
        Method method = invocation.getMethod();
        LoadContext context = method.getReturnType() == void.class ? null : Tracking.current();
        if (context == null || !(invocation instanceof ProxyMethodInvocation call)) {
            return invocation.proceed();
        }
        call.setUserAttribute(CONTEXT, context);
        Object result = call.proceed();
        return result instanceof CompletableFuture<?> future ? Tracking.resuming(context, future) : result;
    }

    private static @Nullable Object arrive(MethodInvocation invocation) throws Throwable {
        if (!(invocation instanceof ProxyMethodInvocation call
                && call.getUserAttribute(CONTEXT) instanceof LoadContext context)) {
            return invocation.proceed();
        }
        LoadContext previous = context.attach();
        try {
            return call.proceed();
        } finally {
            previous.attach();
        }
    }
}
