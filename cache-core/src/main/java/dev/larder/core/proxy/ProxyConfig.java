package dev.larder.core.proxy;

import dev.larder.CacheBuilder;
import dev.larder.CacheManager;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What {@code CachingProxy.Builder} has collected; its methods explain the fields. */
public final class ProxyConfig {
    public final List<Consumer<? super CacheBuilder<Object, @Nullable Object>>> options = new ArrayList<>();
    public final List<MethodOptions> overrides = new ArrayList<>();
    public final List<String> included = new ArrayList<>();
    public final List<String> excluded = new ArrayList<>();
    public @Nullable BiFunction<Method, List<@Nullable Object>, ? extends @Nullable Object> key;
    public @Nullable CacheManager manager;
    public @Nullable String name;

    /** Options for the methods that the selector names. */
    public record MethodOptions(String selector, Consumer<? super CacheBuilder<Object, @Nullable Object>> options) {}
}
