package dev.larder.core.load;

import dev.larder.Interceptor;
import dev.larder.RetryPolicy;
import dev.larder.core.options.CacheOptions;
import dev.larder.core.support.Environment;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How one declaration or view calls its loaders. A timeout of zero is off.
 *
 * @param softTimeout in nanoseconds
 * @param timeout in nanoseconds
 * @param retry null for one attempt
 * @param interceptors the outermost first
 * @param auditShare the share of hits that is loaded again
 */
public record LoadRules(
        long softTimeout,
        long timeout,
        @Nullable RetryPolicy retry,
        List<Interceptor> interceptors,
        double auditShare) {
    /** Returns the rules that the options set. */
    public static LoadRules of(CacheOptions<?, ?> options, Environment environment) {
        List<Interceptor> tracing = environment.isTraced() ? List.of(InterceptedCall::traced) : List.of();
        return new LoadRules(
                Environment.nanos(options.softTimeout),
                Environment.nanos(options.timeout),
                options.retry,
                Stream.concat(tracing.stream(), options.interceptors.stream()).toList(),
                options.auditShare);
    }
}
