package dev.larder.processor;

import com.palantir.javapoet.CodeBlock;
import dev.larder.annotation.Loading;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.lang.model.element.Element;
import javax.lang.model.type.TypeMirror;
import org.jspecify.annotations.Nullable;

/** The options that one annotation gives its cache, checked as far as they can be without a manager. */
final class Options {
    /** Members that belong to the method, and not to the cache that it may share. */
    private static final Set<String> OF_METHOD = Set.of("name", "key", "keyMethod", "bulk", "enabledIf");
    /** Members on which two classes that declare one cache may differ. */
    private static final Set<String> OF_CLASS = Set.of(
            "scope",
            "ttlMethod",
            "storeIf",
            "tags",
            "tagsMethod",
            "weigher",
            "interceptor",
            "copyOnRead",
            "codec",
            "cacheFailures",
            "cacheFailuresOn");

    private final Use use;
    /** The calls on the builder, by the member that asks for them. Those that need the class come later. */
    final Map<String, CodeBlock> calls = new LinkedHashMap<>();
    /** What was written, in a form that is equal where the meaning is. */
    final Map<String, String> written = new TreeMap<>();

    Options(Use use) {
        this.use = use;
        use.oneOf("ttl", "ttlMethod");
        use.oneOf("expiry", "ttlMethod");
        use.oneOf("tags", "tagsMethod");
        use.oneOf("maxSize", "maxWeight");
        use.oneOf("weakKeys", "store");
        use.oneOf("weakKeys", "tiers");
        needs("maxWeight", "weigher");
        needs("weigher", "maxWeight");
        needs("cacheFailuresOn", "cacheFailures");
        shorter("refreshAfter", "ttl");
        shorter("softTimeout", "timeout");
        use.given().forEach((member, value) -> {
            CodeBlock call = callOf(member, value.getValue());
            if (call != null) {
                calls.put(member, call);
            }
            if (!OF_METHOD.contains(member) && (call != null || use.has(member))) {
                written.put(member, String.valueOf(call != null ? call : value));
            }
        });
        if (use.is(Loading.class)) {
            // Whatever the manager's defaults would keep is switched off.
            calls.put("tiers", Code.of(".tiers(Tiers.LOCAL)"));
            Stream.of("ttl", "refreshAfter", "staleIfError", "softTimeout", "cacheFailures")
                    .forEach(member -> calls.put(member, Code.of(".$L(Duration.ZERO)", member)));
        }
    }

    /** Returns what every declaration of the cache must have alike. */
    Map<String, String> settings() {
        Map<String, String> settings = new TreeMap<>(written);
        settings.keySet().removeAll(OF_CLASS);
        return settings;
    }

    static String differences(Map<String, String> first, Map<String, String> second) {
        return Stream.concat(first.keySet().stream(), second.keySet().stream())
                .filter(member -> !Objects.equals(first.get(member), second.get(member)))
                .distinct()
                .collect(Collectors.joining(", "));
    }

    private @Nullable CodeBlock callOf(String member, Object value) {
        return switch (member) {
            case "enabled", "backgroundExpiry", "schemaVersion" -> Code.of(".$L($L)", member, value);
            case "maxSize", "maxWeight" -> {
                long bound = (Long) value;
                use.require(bound >= 0, member, member + " must be zero or more. For no bound, use Long.MAX_VALUE.");
                yield member.equals("maxSize") ? Code.of(".maxSize($L)", Code.number(bound)) : null;
            }
            case "maxValueBytes" -> {
                int bytes = (Integer) value;
                use.require(
                        bytes > 0 && bytes <= 256 << 20,
                        member,
                        "maxValueBytes must be between 1 and 268435456 (256 MiB).");
                yield Code.of(".maxValueBytes($L)", bytes);
            }
            case "jitter" -> {
                double fraction = (Double) value;
                use.require(
                        fraction >= 0 && fraction < 1, member, "jitter is a fraction from 0 to below 1, such as 0.1.");
                yield Code.of(".jitter($L)", fraction);
            }
            case "audit" -> {
                double share = (Double) value;
                use.require(share >= 0 && share <= 1, member, "audit is a share of hits from 0 to 1, such as 0.01.");
                yield Code.of(".audit($L)", share);
            }
            case "compressAbove" -> {
                int bytes = (Integer) value;
                use.require(bytes >= 0, member, "compressAbove is a number of bytes, or 0 for no compression.");
                yield Code.of(".compressAbove($L)", bytes);
            }
            case "tiers" -> Code.of(".tiers(Tiers.$L)", ((Element) value).getSimpleName());
            default -> use.has(member) ? callOfPresent(member) : null;
        };
    }

    private @Nullable CodeBlock callOfPresent(String member) {
        return switch (member) {
            case "eviction", "expiry", "keyStrategy" ->
                Code.of(".$L($S)", member, use.text(member).toLowerCase(Locale.ROOT));
            case "codec" -> Code.of(".codec($S)", use.text(member));
            case "ttl", "refreshAfter", "staleIfError", "softTimeout", "timeout" ->
                Code.of(".$L($L)", member, Code.duration(use.duration(member)));
            case "cacheFailures" ->
                use.has("cacheFailuresOn")
                        ? Code.of(
                                ".cacheFailures($L, $L)",
                                Code.duration(use.duration(member)),
                                Code.anyOf(use.list("cacheFailuresOn", TypeMirror.class)))
                        : Code.of(".cacheFailures($L)", Code.duration(use.duration(member)));
            case "copyOnRead", "trackDependencies" -> Code.of(".$L()", member);
            case "weakKeys" -> Code.of(".weakKeys().tiers(Tiers.LOCAL)");
            case "store" -> {
                List<String> uris = use.list(member, String.class);
                use.require(
                        uris.stream().allMatch(uri -> uri.strip().matches("(?s)[a-zA-Z][a-zA-Z0-9+.-]*:.*")),
                        member,
                        "A store URI starts with a scheme, as in redis://localhost:6379 or file:/var/cache/app.");
                yield Code.of(".store($L)", Code.strings(uris));
            }
            default -> null;
        };
    }

    private void needs(String member, String other) {
        use.require(
                !use.has(member) || use.has(other),
                member,
                member + " does nothing without " + other + ". Set that too.");
    }

    private void shorter(String member, String other) {
        boolean sliding =
                other.equals("ttl") && use.has("expiry") && !use.text("expiry").equalsIgnoreCase("fixed");
        if (use.has(member)
                && use.has(other)
                && !sliding
                && !use.duration(other).isZero()) {
            use.require(
                    use.duration(member).compareTo(use.duration(other)) < 0,
                    member,
                    member + " would never come before " + other + ". Make it shorter.");
        }
    }
}
