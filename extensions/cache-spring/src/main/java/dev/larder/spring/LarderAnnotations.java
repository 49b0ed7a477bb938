package dev.larder.spring;

import dev.larder.CacheManager;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.config.ConstructorArgumentValues;
import org.springframework.beans.factory.config.ConstructorArgumentValues.ValueHolder;
import org.springframework.beans.factory.support.AbstractBeanDefinition;
import org.springframework.beans.factory.support.RootBeanDefinition;

/**
 * Puts Larder's own annotations into effect on Spring beans, by having Spring construct the subclass that
 * cache-processor has generated. A bean for which that cannot be done stops the start. Spring Boot applies this by
 * itself; elsewhere, add {@code @Import(LarderAnnotations.class)} and a bean of Larder's {@link CacheManager}.
 * Thread-safe.
 */
public final class LarderAnnotations implements BeanFactoryPostProcessor {
    /** Called by Spring. */
    public LarderAnnotations() {}

    /**
     * Returns the manager to give to a generated class that you construct yourself, so that it keeps what a Spring
     * transaction has not committed out of its caches. Closing it does nothing.
     */
    public static CacheManager transactional(CacheManager larder) {
        return TransactionalManager.of(Objects.requireNonNull(larder, "larder"));
    }

    @Override
    public void postProcessBeanFactory(ConfigurableListableBeanFactory beans) {
        for (String name : beans.getBeanDefinitionNames()) {
            if (beans.getBeanDefinition(name) instanceof AbstractBeanDefinition definition
                    && !definition.isAbstract()
                    && definition.getFactoryMethodName() == null
                    && definition.getInstanceSupplier() == null) {
                Optional.ofNullable(classOf(definition, beans))
                        .filter(type -> Generated.isMissingFrom(type, beans))
                        .flatMap(Generated::classOf)
                        .ifPresent(generated -> swap(definition, generated, beans));
            }
        }
        beans.addBeanPostProcessor(new BeanPostProcessor() {
            @Override
            public Object postProcessBeforeInitialization(Object bean, String name) {
                if (Generated.isMissingFrom(bean.getClass(), beans)) {
                    throw new IllegalStateException(Generated.explain(name, bean.getClass()));
                }
                return bean;
            }
        });
    }

    private static @Nullable Class<?> classOf(
            AbstractBeanDefinition definition, ConfigurableListableBeanFactory beans) {
        String name = definition.getBeanClassName();
        if (definition.hasBeanClass()) {
            return definition.getBeanClass();
        }
        return name == null
                ? null
                : Generated.load(name, beans.getBeanClassLoader()).orElse(null);
    }

    private static void swap(AbstractBeanDefinition definition, Class<?> generated, BeanFactory beans) {
        ConstructorArgumentValues given = definition.getConstructorArgumentValues();
        ConstructorArgumentValues shifted = new ConstructorArgumentValues();
        shifted.addIndexedArgumentValue(
                0, new RootBeanDefinition(CacheManager.class, () -> transactional(beans.getBean(CacheManager.class))));
        given.getIndexedArgumentValues().forEach((index, value) -> shifted.addIndexedArgumentValue(index + 1, value));
        for (ValueHolder value : given.getGenericArgumentValues()) {
            shifted.addGenericArgumentValue(value);
        }
        definition.setConstructorArgumentValues(shifted);
        definition.setBeanClass(generated);
    }
}
