package dev.larder.processor;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.ParameterizedTypeName;
import com.palantir.javapoet.TypeName;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletionStage;
import java.util.stream.Stream;
import javax.lang.model.type.TypeMirror;

/** Writes the methods that decide when, and how often, a call runs. Each hands the call itself to a wrapper in core. */
final class Pacing {
    private Pacing() {}

    static void debounce(Body body, Use use) {
        pace(body, use, "debounce", Code.duration(use.duration("value")), body.member.isVoid() ? "submit" : "apply");
    }

    static void throttle(Body body, Use use) {
        pace(body, use, "throttle", Code.duration(use.duration("value")), "apply");
    }

    static void retry(Body body, Use use) {
        int attempts = use.value("attempts", Integer.class, 3);
        use.require(attempts >= 1, "attempts", "attempts counts the first call too. Use 1 or more.");
        CodeBlock.Builder policy = Code.of("RetryPolicy.attempts($L)", attempts).toBuilder();
        if (Stream.of("backoff", "factor", "maxBackoff").anyMatch(use::has)) {
            Duration first = use.has("backoff") ? use.duration("backoff") : Duration.ofMillis(100);
            Duration max = use.has("maxBackoff")
                    ? use.duration("maxBackoff")
                    : Collections.max(List.of(first, Duration.ofSeconds(30)));
            double factor = use.value("factor", Double.class, 2.0);
            use.require(
                    factor >= 1 && Double.isFinite(factor), "factor", "factor is what pauses grow by. Use 1 or more.");
            use.require(
                    max.compareTo(first) >= 0,
                    "maxBackoff",
                    "maxBackoff is shorter than the first pause. Raise it, or lower backoff.");
            policy.add(".backoff($L, $L, $L)", Code.duration(first), factor, Code.duration(max));
        }
        if (use.has("retryOn")) {
            policy.add(".retryIf($L)", Code.anyOf(use.list("retryOn", TypeMirror.class)));
        }
        pace(body, use, "retry", policy.build(), "apply");
    }

    private static void pace(Body body, Use use, String kind, CodeBlock setting, String verb) {
        Member member = body.member;
        TypeMirror value = body.model.storable(member.result());
        String field = field(
                body,
                use,
                Code.PACED_FUNCTION,
                value,
                Code.of(
                        "$T.of($L).$L$L($L, Callable::call)",
                        Code.PACER,
                        body.output.caches,
                        kind,
                        member.async(),
                        setting));
        body.finishWith(
                Code.of("$L.$L$L(() -> $L)", field, verb, member.async(), body.lambda(body.proceed(), value)), value);
    }

    static void once(Body body, Use use) {
        Member member = body.member;
        Model model = body.model;
        TypeMirror value = model.storable(member.result());
        CodeBlock.Builder once = Code.of(
                "$T.<$T>builder()$>$>\n.name($S)",
                Code.RUN_ONCE,
                value,
                body.output.owner.type.getSimpleName() + "." + member.name())
                .toBuilder();
        if (use.has("onCreate")) {
            String created = body.output.fieldName("created");
            Call call = Call.of(body.output.owner, member).withoutArguments();
            TypeMirror type = Model.isGeneric(member.result())
                            && !member.type().getTypeVariables().isEmpty()
                    ? value
                    : model.boxed(member.result());
            Value result = new Value(body.cast(Code.of("$L", created), value, type), type, true);
            once.add(
                    "\n.onCreate($L -> $L)",
                    created,
                    RuleMethod.call(member.isVoid() ? call : call.withResult(result), use, "onCreate", null)
                            .code());
            body.output.suppress("this-escape");
        }
        if (use.has("emptyOnCycle")) {
            use.require(
                    !member.result().getKind().isPrimitive(),
                    "emptyOnCycle",
                    "A " + member.result() + " cannot be empty. Return its wrapper or an Optional.");
            once.add("\n.emptyOnCycle()");
        }
        once.add(Code.of("\n.build$L(Callable::call)$<$<", member.async()));
        String field = field(body, use, Code.RUN_ONCE, value, once.build());
        if (!member.isVoid()) {
            body.returnIfPresent(Code.of("$L.peek()", field), value);
        }
        CodeBlock run = Code.of("$L.apply$L(() -> $L)", field, member.async(), body.lambda(body.proceed(), value));
        if (use.has("emptyOnCycle") && model.is(member.result(), Optional.class)) {
            String orEmpty = "Objects.<$T>requireNonNullElse($L, Optional.empty())";
            String given = body.local("given");
            run = member.isAsync()
                    ? Code.of("$L.thenApply($L -> $L)", run, given, Code.of(orEmpty, value, given))
                    : Code.of(orEmpty, value, run);
        }
        body.finishWith(run, value);
    }

    /** Adds the field of a wrapper, and the check that it has been set. */
    private static String field(Body body, Use use, ClassName wrapper, TypeMirror value, CodeBlock initializer) {
        Output output = body.output;
        Member member = body.member;
        TypeName result = TypeName.get(value);
        TypeName call =
                Code.generic(Callable.class, member.isAsync() ? Code.generic(CompletionStage.class, result) : result);
        String field = output.fieldName(member.name() + use.label().substring(1));
        output.field(ParameterizedTypeName.get(wrapper, call, result), field, initializer);
        if (!output.owner.isInterface()) {
            String message = use.label() + " cannot work on " + member.name() + " while "
                    + output.owner.type.getSimpleName() + " is being constructed. Call it afterwards.";
            body.add(
                    "$L",
                    Code.when(
                            Code.of("$L == null", field),
                            Code.of("throw new $T($S);\n", IllegalStateException.class, message)));
        }
        return field;
    }
}
