package dev.larder.processor;

import com.palantir.javapoet.CodeBlock;
import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.lang.model.type.TypeMirror;

/** The options of a cache that depend on the call, and so go into a view that is made after a miss. */
final class Rules {
    private Rules() {}

    /** Tells whether an entry can be written properly only from within a call. */
    static boolean needCall(Space space) {
        Use use = space.lead.use;
        return Stream.of("ttlMethod", "tagsMethod", "storeIf").anyMatch(use::has)
                || use.list("tags", String.class).stream()
                        .anyMatch(tag -> tag.replace("{{", "").contains("{"));
    }

    /**
     * Returns the cache, or its view for this call.
     *
     * @param key the name of the key within the rules, by which the call's arguments may be looked up
     * @param parts the call's key, from which those of the lead's arguments are taken that are in it
     */
    static CodeBlock view(Body body, Space space, Call given, String key, List<Value> parts) {
        if (!needCall(space)) {
            return Code.of("$L", space.field);
        }
        Model model = given.owner.model;
        Use use = space.lead.use;
        String value = body.local("value");
        TypeMirror type = given.member.equals(space.lead.member)
                        || space.lead.member.type().getTypeVariables().isEmpty()
                ? space.lead.value
                : model.types().erasure(space.lead.value);
        CodeBlock result = body.cast(Code.of("$L", value), space.valueType, model.boxed(type));
        Call call = given.borrowing(borrowed(space.lead, given, parts))
                .withResult(
                        new Value(Model.isGeneric(space.lead.value) ? Code.of("($L)", result) : result, type, true));
        Map<String, CodeBlock> rules = new LinkedHashMap<>();
        if (use.has("ttlMethod")) {
            rules.put(
                    "ttl",
                    RuleMethod.call(call, use, "ttlMethod", model.type(Duration.class))
                            .code());
        }
        if (use.has("storeIf")) {
            rules.put(
                    "storeIf",
                    RuleMethod.call(call, use, "storeIf", model.type(Boolean.class))
                            .code());
        }
        if (use.has("tagsMethod")) {
            TypeMirror strings = model.type(Collection.class, model.type(String.class));
            rules.put("tags", RuleMethod.call(call, use, "tagsMethod", strings).code());
        } else if (use.has("tags")) {
            List<Template> tags = tags(call, use);
            List<Template> known =
                    tags.stream().filter(tag -> !tag.readsResult()).toList();
            rules.put(
                    "tags",
                    known.equals(tags) ? list(tags) : Code.of("$L == null ? $L : $L", value, list(known), list(tags)));
        }
        String options = body.local("options");
        CodeBlock.Builder view = CodeBlock.builder().add("$L.with($L -> $L$>$>", space.field, options, options);
        rules.forEach((option, code) -> view.add("\n.$L(($L, $L) -> $L)", option, key, value, code));
        return view.add(")\n$<$<").build();
    }

    static List<Template> tags(Call call, Use use) {
        return use.list("tags", String.class).stream()
                .map(tag -> Template.of(call, use, "tags", tag, code -> code))
                .toList();
    }

    static CodeBlock list(List<Template> tags) {
        return Code.of(
                "List.of($L)", Code.list(tags.stream().map(Template::code).toList()));
    }

    private static Map<String, Value> borrowed(Reader lead, Call call, List<Value> parts) {
        Map<String, Value> borrowed = new LinkedHashMap<>();
        for (int i = 0; i < lead.call.arguments.size() && !call.member.equals(lead.member); i++) {
            int part = lead.parts.indexOf(lead.call.arguments.get(i));
            if (part >= 0) {
                borrowed.put(lead.member.parameterNames().get(i), parts.get(part));
            }
        }
        return borrowed;
    }
}
