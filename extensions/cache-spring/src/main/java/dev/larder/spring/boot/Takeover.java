package dev.larder.spring.boot;

import dev.larder.CacheManager;
import dev.larder.StoreStatus;
import dev.larder.core.Larder;
import dev.larder.spring.LarderCacheManager;
import java.lang.System.Logger.Level;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.cache.interceptor.AbstractCacheResolver;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.core.env.Environment;

/**
 * Carries the settings of the application's former cache provider over to Larder, and names those that have no effect
 * in one warning. Larder's manager depends on this bean, which therefore outlives it.
 *
 * <p>A key prefix with characters that no namespace may have gets dashes for them, and a hash. A {@code TtlFunction}
 * gets the key of a method with several arguments as a {@code CompositeKey}. Of a master with fixed replicas, the first
 * node is used. Among the settings that have no effect are pools, {@code read-from}, cluster refresh,
 * {@code use-key-prefix=false} and value serializers, and Caffeine's weights, {@code expireAfter},
 * {@code refreshAfterWrite}, loaders, weak or soft references and listeners.
 */
final class Takeover implements SmartInitializingSingleton, DisposableBean {
    static final String BEAN = "larderTakeover";

    private static final System.Logger LOG = System.getLogger("dev.larder.spring.boot");

    private final ConfigurableListableBeanFactory beans;
    private final Environment environment;
    private final Unhonoured unhonoured;
    private @Nullable FormerProvider former;

    Takeover(ConfigurableListableBeanFactory beans, Environment environment) {
        this.beans = beans;
        this.environment = environment;
        this.unhonoured = new Unhonoured(environment);
    }

    /** While another provider serves Spring's annotations, its settings are its own. */
    void addTo(Larder.Builder builder) {
        if (Beans.exists(beans, LarderCacheManager.class)) {
            former = new FormerProvider(beans, environment, unhonoured);
            former.addTo(builder);
        }
    }

    @Override
    public void afterSingletonsInstantiated() {
        Collection<org.springframework.cache.CacheManager> managers = beans.getBeansOfType(
                        org.springframework.cache.CacheManager.class)
                .values();
        beans.getBeanProvider(CacheManager.class)
                .ifUnique(larder -> managers.stream()
                        .filter(LarderCacheManager.class::isInstance)
                        .findFirst()
                        .ifPresentOrElse(
                                serving -> {
                                    declareCaches(serving);
                                    noteManagerThatIsNoBean(managers);
                                    report(larder);
                                },
                                () -> explainAbsence(larder)));
    }

    private void declareCaches(org.springframework.cache.CacheManager serving) {
        Binder.get(environment)
                .bind("spring.cache.cache-names", Bindable.listOf(String.class))
                .ifBound(names -> names.forEach(serving::getCache));
        if (former != null) {
            former.cacheNames().forEach(serving::getCache);
        }
    }

    private void noteManagerThatIsNoBean(Collection<org.springframework.cache.CacheManager> managers) {
        for (CacheAspectSupport aspect : beans.getBeanProvider(CacheAspectSupport.class)) {
            if (aspect.getCacheResolver() instanceof AbstractCacheResolver resolver
                    && !managers.contains(resolver.getCacheManager())) {
                unhonoured.add(
                        "the cache manager of a CachingConfigurer",
                        "it is no bean, so it still serves the caching annotations: declare it as a @Bean");
            }
        }
    }

    private void report(CacheManager larder) {
        List<String> stores = larder.stores().stream().map(StoreStatus::name).toList();
        if (former != null) {
            former.noteUnusedConnection(stores.isEmpty());
        } else {
            unhonoured.addProperties(
                    "the application builds Larder's managers itself",
                    "spring.cache.redis",
                    "spring.cache.caffeine.spec");
        }
        String where = stores.isEmpty() ? "memory alone" : "memory and " + String.join(", ", stores);
        LOG.log(Level.INFO, "Larder serves Spring's caches from " + where);
        List<String> left = unhonoured.describe();
        if (!left.isEmpty()) {
            LOG.log(Level.WARNING, "Larder does not honour these settings: " + String.join("; ", left));
        }
    }

    /** That is a warning if Larder has been given settings and nothing to do. */
    private void explainAbsence(CacheManager larder) {
        String type = CacheTypeLarder.typeIn(environment);
        if (!type.equalsIgnoreCase("none") && larder.caches().isEmpty()) {
            LOG.log(
                    unhonoured.propertiesAt("larder").isEmpty() ? Level.INFO : Level.WARNING,
                    "Larder does not serve Spring's caching annotations, because the application has "
                            + (type.isEmpty() ? "a CacheManager of its own" : CacheTypeLarder.PROPERTY + "=" + type)
                            + ". Set spring.cache.type=larder to change that.");
        }
    }

    @Override
    public void destroy() {
        if (former != null) {
            former.close();
        }
    }
}
