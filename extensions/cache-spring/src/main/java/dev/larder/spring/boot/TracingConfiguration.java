package dev.larder.spring.boot;

import dev.larder.core.Larder;
import dev.larder.micrometer.LarderTracer;
import dev.larder.spi.Tracer;
import dev.larder.spring.LarderCustomizer;
import io.micrometer.observation.ObservationRegistry;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.Ordered;
import org.springframework.core.env.Environment;

/** Reports loads and store calls to the application's {@link ObservationRegistry}, if it has one. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(name = {"io.micrometer.observation.ObservationRegistry", "dev.larder.micrometer.LarderTracer"})
final class TracingConfiguration {
    static final String ENABLED = "larder.tracing.enabled";
    static final String INCLUDE_KEYS = "larder.tracing.include-keys";

    @Bean
    Tracing larderTracing(ListableBeanFactory beans, Environment environment) {
        return new Tracing(
                beans,
                BootSettings.flag(environment, ENABLED, true),
                BootSettings.flag(environment, INCLUDE_KEYS, false));
    }

    /** Asks for the registry only when all beans exist, because its meters need the manager that is being built. */
    static final class Tracing implements LarderCustomizer, SmartInitializingSingleton, Ordered {
        private final ListableBeanFactory beans;
        private final boolean enabled;
        private final boolean includesKeys;
        private volatile Tracer tracer = new LarderTracer(ObservationRegistry.NOOP);

        Tracing(ListableBeanFactory beans, boolean enabled, boolean includesKeys) {
            this.beans = beans;
            this.enabled = enabled;
            this.includesKeys = includesKeys;
        }

        /** First, so that a tracer of the application's replaces this one. */
        @Override
        public int getOrder() {
            return HIGHEST_PRECEDENCE;
        }

        @Override
        public void customize(Larder.Builder builder) {
            if (enabled && beans.getBeanNamesForType(ObservationRegistry.class, true, false).length > 0) {
                builder.tracer(() -> tracer.caller());
            }
        }

        @Override
        public void afterSingletonsInstantiated() {
            beans.getBeanProvider(ObservationRegistry.class).ifUnique(registry -> {
                LarderTracer observing = new LarderTracer(registry);
                tracer = includesKeys ? observing.withKeys() : observing;
            });
        }
    }
}
