package dev.larder.processor;

import com.palantir.javapoet.CodeBlock;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One invalidation or put.
 *
 * @param condition when it is made, or null for always
 * @param call its code, given the suffix that picks the blocking or the future form
 */
record Update(@Nullable CodeBlock condition, Function<String, CodeBlock> call) {

    static Update of(Object target, String method, Object arguments) {
        return new Update(null, async -> Code.of("$L.$L$L($L)", target, method, async, arguments));
    }

    /** Returns this update for only when the value is not null, which is tested before any other condition. */
    Update unlessNull(CodeBlock value) {
        return new Update(
                condition == null ? Code.of("$L != null", value) : Code.of("$L != null && $L", value, condition), call);
    }

    CodeBlock statement() {
        CodeBlock statement = Code.of("$L;\n", call.apply(""));
        return condition == null ? statement : Code.when(condition, statement);
    }

    CodeBlock future() {
        return condition == null
                ? call.apply("Async")
                : Code.of("$L ? $L : CompletableFuture.allOf()", condition, call.apply("Async"));
    }
}
