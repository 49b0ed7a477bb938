package dev.larder.spring;

import dev.larder.core.LoadContext;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Method;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.ProxyMethodInvocation;

/** The method itself. It runs outside its {@link Call}, so that caches which it uses by hand are not the call's. */
class MethodBody implements MethodInvocation {
    private final MethodInvocation invocation;
    private final boolean suspends;

    MethodBody(MethodInvocation invocation, boolean suspends) {
        this.invocation = invocation;
        this.suspends = suspends;
    }

    @Override
    public @Nullable Object proceed() {
        Call call = Call.enter(null);
        try {
            return call == null ? invoke() : call.around(this::invoke);
        } finally {
            Call.leave(call);
        }
    }

    private @Nullable Object invoke() {
        try {
            // A retry proceeds again, and only a clone passes through the remaining advice each time.
            return (invocation instanceof ProxyMethodInvocation proxied ? cloneOf(proxied) : invocation).proceed();
        } catch (Throwable e) {
            throw Futures.rethrow(e);
        }
    }

    private MethodInvocation cloneOf(ProxyMethodInvocation proxied) {
        LoadContext context = suspends ? Tracking.current() : null;
        return context == null
                ? proxied.invocableClone()
                : proxied.invocableClone(TrackedCoroutines.argumentsIn(context, getArguments()));
    }

    @Override
    public final Method getMethod() {
        return invocation.getMethod();
    }

    @Override
    @SuppressWarnings("NullAway") // Spring 6 does not say that an argument can be null
    public final @Nullable Object[] getArguments() {
        return invocation.getArguments();
    }

    @Override
    public final @Nullable Object getThis() {
        return invocation.getThis();
    }

    @Override
    public final AccessibleObject getStaticPart() {
        return invocation.getStaticPart();
    }
}
