package dev.larder.processor;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.ParameterizedTypeName;
import com.palantir.javapoet.TypeName;
import dev.larder.Cache;
import dev.larder.CompositeKey;
import dev.larder.Expiry;
import dev.larder.RetryPolicy;
import dev.larder.Tiers;
import dev.larder.TypeToken;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.lang.model.type.TypeMirror;

/** Makes code from text in which well-known types go by their simple names. */
final class Code {
    static final ClassName PACER = ClassName.get("dev.larder.core", "Pacer");
    static final ClassName PACED_FUNCTION = ClassName.get("dev.larder.core", "PacedFunction");
    static final ClassName RUN_ONCE = ClassName.get("dev.larder.core", "RunOnce");

    private static final Map<String, Class<?>> KNOWN = Stream.of(
                    ArrayList.class,
                    Cache.class,
                    Callable.class,
                    Collection.class,
                    CompletableFuture.class,
                    CompositeKey.class,
                    Duration.class,
                    HashMap.class,
                    Iterator.class,
                    LinkedHashMap.class,
                    LinkedHashSet.class,
                    List.class,
                    Map.class,
                    Objects.class,
                    Optional.class,
                    RetryPolicy.class,
                    Set.class,
                    SortedMap.class,
                    SortedSet.class,
                    Tiers.class,
                    TreeMap.class,
                    TreeSet.class,
                    TypeToken.class,
                    UUID.class)
            .collect(Collectors.toUnmodifiableMap(Class::getSimpleName, type -> type));
    private static final Pattern TOKEN = Pattern.compile("\\$[LST]|\\b[A-Z]\\w+");

    private Code() {}

    /** The same as {@link CodeBlock#of}, with {@code $T} implied for the well-known types. */
    static CodeBlock of(String format, Object... arguments) {
        Iterator<Object> given = List.of(arguments).iterator();
        List<Object> all = new ArrayList<>();
        String expanded = TOKEN.matcher(format).replaceAll(token -> {
            Class<?> known = KNOWN.get(token.group());
            if (known != null || token.group().startsWith("$")) {
                all.add(known != null ? known : given.next());
            }
            return Matcher.quoteReplacement(known != null ? "$T" : token.group());
        });
        return CodeBlock.of(expanded, all.toArray());
    }

    static CodeBlock list(List<CodeBlock> items) {
        return CodeBlock.join(items, ", ");
    }

    static CodeBlock strings(List<String> texts) {
        return list(texts.stream().map(text -> of("$S", text)).toList());
    }

    static CodeBlock when(CodeBlock condition, CodeBlock statements) {
        return of("if ($L) {\n$>$L$<}\n", condition, statements);
    }

    /** Returns the duration in the largest unit that holds it exactly. */
    static CodeBlock duration(Duration duration) {
        Duration bounded = duration.compareTo(Expiry.FOREVER) > 0 ? Expiry.FOREVER : duration;
        long amount = bounded.toNanos();
        List<String> units = List.of("Nanos", "Millis", "Seconds", "Minutes", "Hours", "Days");
        long[] steps = {1_000_000, 1000, 60, 60, 24};
        int unit = 0;
        while (unit < steps.length && amount % steps[unit] == 0) {
            amount /= steps[unit++];
        }
        return amount == 0 ? of("Duration.ZERO") : of("Duration.of$L($L)", units.get(unit), number(amount));
    }

    static String number(long value) {
        return value + (value > Integer.MAX_VALUE ? "L" : "");
    }

    /** Returns a predicate that passes failures of these types. */
    static CodeBlock anyOf(List<TypeMirror> failures) {
        return of(
                "failure -> $L",
                failures.stream().map(type -> of("failure instanceof $T", type)).collect(CodeBlock.joining(" || ")));
    }

    static TypeName generic(Class<?> type, TypeName... arguments) {
        return ParameterizedTypeName.get(ClassName.get(type), arguments);
    }

    static String capitalized(String name) {
        return Character.toUpperCase(name.charAt(0)) + name.substring(1);
    }
}
