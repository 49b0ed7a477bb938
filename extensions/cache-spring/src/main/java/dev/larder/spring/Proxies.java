package dev.larder.spring;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.cache.interceptor.BeanFactoryCacheOperationSourceAdvisor;
import org.springframework.cache.interceptor.CacheEvictOperation;
import org.springframework.cache.interceptor.CacheInterceptor;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.cache.interceptor.SimpleCacheResolver;
import org.springframework.cache.interceptor.SimpleKeyGenerator;
import org.springframework.util.ReflectionUtils;

/** Finds the proxies that {@code @EnableCaching} makes. Spring tells a cache manager nothing of their methods. */
final class Proxies {
    private Proxies() {}

    /** Takes what a method says about a cache that it reads or puts. */
    interface Action {
        /** The key's parts are known if it is Spring's default one. */
        void accept(String cache, ValueType values, Optional<List<Class<?>>> keyParts);
    }

    /** Puts a {@link CallTracker} around each cache interceptor that has none yet. */
    static void trackCalls(ConfigurableListableBeanFactory beans) {
        for (BeanFactoryCacheOperationSourceAdvisor advisor : advisors(beans)) {
            if (advisor.getAdvice() instanceof CacheInterceptor interceptor) {
                advisor.setAdvice(new CallTracker(interceptor));
                // A proxy remembers the advice of the methods that were called on it, until its advisors change.
                proxies(beans, advisor)
                        .filter(proxy -> !proxy.isFrozen())
                        .forEach(proxy -> proxy.replaceAdvisor(advisor, advisor));
            }
        }
    }

    /** Reports each method's use of a cache of which it is certain, before any call, that it is this manager's. */
    static void forEachCacheOf(LarderCacheManager manager, ConfigurableListableBeanFactory beans, Action action) {
        for (BeanFactoryCacheOperationSourceAdvisor advisor : advisors(beans)) {
            if (advisor.getAdvice() instanceof CallTracker tracker) {
                boolean isDefault = isDefault(manager, tracker.interceptor.getCacheResolver(), beans);
                Predicate<CacheOperation> ours =
                        operation -> operation.getCacheResolver().isEmpty()
                                && (operation.getCacheManager().isEmpty()
                                        ? isDefault
                                        : manager.equals(beans.getSingleton(operation.getCacheManager())));
                boolean hasSimpleKeys = tracker.interceptor.getKeyGenerator() instanceof SimpleKeyGenerator;
                proxies(beans, advisor)
                        .map(AopProxyUtils::ultimateTargetClass)
                        .flatMap(type -> signatures(tracker, type))
                        .forEach(signature -> report(signature, ours, hasSimpleKeys, action));
            }
        }
    }

    private static boolean isDefault(
            LarderCacheManager manager, @Nullable CacheResolver resolver, ConfigurableListableBeanFactory beans) {
        return resolver == null
                ? manager.equals(beans.getBeanProvider(org.springframework.cache.CacheManager.class)
                        .getIfUnique())
                : resolver instanceof SimpleCacheResolver simple && manager.equals(simple.getCacheManager());
    }

    private static Stream<Signature> signatures(CallTracker tracker, Class<?> type) {
        return Arrays.stream(ReflectionUtils.getUniqueDeclaredMethods(type, ReflectionUtils.USER_DECLARED_METHODS))
                .map(method -> tracker.describe(method, type));
    }

    private static void report(
            Signature signature, Predicate<CacheOperation> ours, boolean hasSimpleKeys, Action action) {
        for (CacheOperation operation : signature.operations) {
            if (ours.test(operation) && !(operation instanceof CacheEvictOperation)) {
                boolean isDefaultKey = hasSimpleKeys
                        && operation.getKey().isEmpty()
                        && operation.getKeyGenerator().isEmpty();
                Optional<List<Class<?>>> keyParts = signature.keyParts.filter(parts -> isDefaultKey);
                operation.getCacheNames().forEach(name -> action.accept(name, signature.valueType, keyParts));
            }
        }
    }

    /** Gives the action each proxy that can still be changed, now and as further beans are made. */
    static void forEach(ConfigurableListableBeanFactory beans, Consumer<Advised> action) {
        BeanPostProcessor later = new BeanPostProcessor() {
            @Override
            public Object postProcessAfterInitialization(Object bean, String name) {
                if (bean instanceof Advised proxy && !proxy.isFrozen()) {
                    action.accept(proxy);
                }
                return bean;
            }
        };
        beans.addBeanPostProcessor(later);
        List<String> caching = namesOfCachingBeans(beans).toList();
        for (String name : beans.getSingletonNames()) {
            Object bean = beans.getSingleton(name);
            if (bean instanceof FactoryBean<?> factory && factory.isSingleton() && caching.contains(name)) {
                bean = beans.getBean(name);
            }
            if (bean != null) {
                later.postProcessAfterInitialization(bean, name);
            }
        }
    }

    /** Returns the beans with caching annotations. One that is made on demand, or by a factory, is judged by its type. */
    static Stream<String> namesOfCachingBeans(ConfigurableListableBeanFactory beans) {
        Collection<BeanFactoryCacheOperationSourceAdvisor> advisors = advisors(beans);
        return Arrays.stream(beans.getBeanDefinitionNames()).filter(name -> {
            Object bean = beans.getSingleton(name);
            if (bean != null && !(bean instanceof FactoryBean)) {
                return bean instanceof Advised proxy && advisors.stream().anyMatch(each -> proxy.indexOf(each) >= 0);
            }
            return advisors.stream().anyMatch(advisor -> mayApply(advisor, beans, name));
        });
    }

    private static boolean mayApply(
            BeanFactoryCacheOperationSourceAdvisor advisor, ConfigurableListableBeanFactory beans, String name) {
        try {
            Class<?> type = beans.getType(name, false);
            return type != null && AopUtils.canApply(advisor, type);
        } catch (RuntimeException | LinkageError e) {
            return false; // a bean that is never made may mention classes that are absent
        }
    }

    private static Collection<BeanFactoryCacheOperationSourceAdvisor> advisors(ConfigurableListableBeanFactory beans) {
        return beans.getBeansOfType(BeanFactoryCacheOperationSourceAdvisor.class, false, false)
                .values();
    }

    private static Stream<Advised> proxies(
            ConfigurableListableBeanFactory beans, BeanFactoryCacheOperationSourceAdvisor advisor) {
        return Arrays.stream(beans.getSingletonNames())
                .map(beans::getSingleton)
                .filter(Advised.class::isInstance)
                .map(Advised.class::cast)
                .filter(proxy -> proxy.indexOf(advisor) >= 0);
    }
}
