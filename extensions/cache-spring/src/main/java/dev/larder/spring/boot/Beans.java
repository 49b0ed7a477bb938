package dev.larder.spring.boot;

import java.lang.invoke.MethodHandles;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.util.LambdaSafe;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Finds beans and classes that an application may lack, or that Boot 3 and Boot 4 keep in different packages. */
final class Beans {
    private Beans() {}

    static boolean exists(ConfigurableListableBeanFactory beans, Class<?> type) {
        return beans.getBeanNamesForType(type, true, false).length > 0;
    }

    /** Asks the loader that has to link the classes of this package against the named one. */
    static boolean canLink(String className) {
        return ClassUtils.isPresent(className, Beans.class.getClassLoader());
    }

    static Optional<Class<?>> ofBootsCacheModule(String simpleName, ConfigurableListableBeanFactory beans) {
        return Stream.of(
                        "org.springframework.boot.cache.autoconfigure.",
                        "org.springframework.boot.autoconfigure.cache.")
                .map(prefix -> prefix + simpleName)
                .filter(name -> ClassUtils.isPresent(name, beans.getBeanClassLoader()))
                .findFirst()
                .map(name -> ClassUtils.resolveClassName(name, beans.getBeanClassLoader()));
    }

    /** Gives the target to each bean of one of Boot's customizer interfaces that takes its type. */
    static void customize(Object target, String customizer, ConfigurableListableBeanFactory beans) {
        ofBootsCacheModule(customizer, beans).ifPresent(type -> customize(target, type, beans));
    }

    private static <C> void customize(Object target, Class<C> type, ConfigurableListableBeanFactory beans) {
        Method customize = Objects.requireNonNull(ReflectionUtils.findMethod(type, "customize", (Class<?>[]) null));
        List<C> customizers = beans.getBeanProvider(type).orderedStream().toList();
        LambdaSafe.callbacks(type, customizers, target).invoke(each -> call(customize, each, target));
    }

    /** A lambda for another type shows by its ClassCastException, which reflection hides on newer JDKs. */
    private static void call(Method method, Object customizer, Object target) {
        try {
            MethodHandles.publicLookup().unreflect(method).invoke(customizer, target);
        } catch (Throwable e) {
            ReflectionUtils.rethrowRuntimeException(e);
        }
    }
}
