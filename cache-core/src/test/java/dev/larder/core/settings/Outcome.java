package dev.larder.core.settings;

import dev.larder.CacheManager;
import dev.larder.core.Larder;
import dev.larder.core.options.CacheOptions;
import dev.larder.core.support.ManagerConfig;
import java.lang.reflect.Field;
import java.util.Map;
import java.util.TreeMap;

/** What settings do to a manager and its cache "users", with no store opened. */
final class Outcome {
    private Outcome() {}

    static Map<String, Object> of(Map<?, ?> settings) throws ReflectiveOperationException {
        Overrides overrides = new Overrides();
        overrides.add(settings);
        Larder.Builder builder = Larder.builder();
        Field field = Larder.Builder.class.getDeclaredField("config");
        field.setAccessible(true);
        ManagerConfig config = (ManagerConfig) field.get(builder);
        overrides.applyTo(builder, config);

        try (CacheManager caches = Larder.create()) {
            CacheOptions<?, ?> users = (CacheOptions<?, ?>) caches.cache("users", Long.class, String.class);
            config.defaults.forEach(option -> option.accept(users));
            config.overrides.apply("users").ifPresent(option -> option.accept(users));

            Map<String, Object> outcome = new TreeMap<>();
            addPlainFields(config, "manager.", outcome);
            addPlainFields(users, "", outcome);
            return outcome;
        }
    }

    private static void addPlainFields(Object owner, String prefix, Map<String, Object> to)
            throws IllegalAccessException {
        for (Field field : owner.getClass().getFields()) {
            boolean isCode = field.getGenericType().getTypeName().contains("java.util.function")
                    || field.getName().equals("clock");
            if (!isCode) {
                to.put(prefix + field.getName(), field.get(owner));
            }
        }
    }
}
