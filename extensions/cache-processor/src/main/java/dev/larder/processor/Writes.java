package dev.larder.processor;

import com.palantir.javapoet.CodeBlock;
import dev.larder.annotation.Evict;
import dev.larder.annotation.Put;
import java.util.ArrayList;
import java.util.List;
import javax.lang.model.type.TypeMirror;

/** Writes a method that evicts or puts. The put comes last, so that no eviction beside it can undo it. */
final class Writes {
    private Writes() {}

    static void write(Body body) {
        Member member = body.member;
        String result = body.local("result");
        Call before = Call.of(body.output.owner, member);
        Call after =
                member.isVoid() ? before : before.withResult(new Value(Code.of("$L", result), member.result(), true));
        List<Update> early = new ArrayList<>();
        List<Update> late = new ArrayList<>();
        for (Use use : member.uses()) {
            if (use.is(Evict.class)) {
                (use.has("before") ? early : late)
                        .addAll(new Updates(body, use.has("before") ? before : after, use).evictions());
            }
        }
        List<Update> put = member.use(Put.class).map(use -> new Updates(body, after, use).put()).stream()
                .toList();
        if (member.isAsync()) {
            writeAsync(body, result, early, late, put);
            return;
        }
        late.addAll(put);
        run(body, early);
        if (member.isVoid() || late.isEmpty()) {
            body.add("$L", body.finish(body.proceed()));
            run(body, late);
        } else {
            body.add("$T $L = $L;\n", member.result(), result, body.proceed());
            run(body, late);
            body.add("return $L;\n", result);
        }
    }

    private static void run(Body body, List<Update> updates) {
        CodeBlock statements = updates.stream().map(Update::statement).collect(CodeBlock.joining(""));
        if (body.output.owner.isInterface()) {
            body.add("$L", statements);
        } else if (!updates.isEmpty()) {
            body.add("$L;\n", body.output.call(Helper.ONCE_CONSTRUCTED, Code.of("() -> {\n$>$L$<}", statements)));
        }
    }

    private static void writeAsync(Body body, String result, List<Update> early, List<Update> late, List<Update> put) {
        Output output = body.output;
        TypeMirror value = body.member.result();

        CodeBlock future = body.stage(body.proceed(), value);
        if (!late.isEmpty() || !put.isEmpty()) {
            CodeBlock updates = late.isEmpty() || put.isEmpty()
                    ? all(late.isEmpty() ? put : late)
                    : Code.of(
                            "CompletableFuture.allOf($L)\n        .thenCompose($L -> CompletableFuture.allOf($L))",
                            futures(late),
                            body.local("evicted"),
                            futures(put));
            future = output.call(Helper.UPDATE_AFTER, future, Code.of("$L -> $L", result, updates));
        }
        if (!early.isEmpty()) {
            future = output.call(
                    Helper.UPDATE_BEFORE,
                    Code.of("() -> $L", all(early)),
                    Code.of("() -> $L", body.expression(future)));
        }
        body.finishWith(future, value);
    }

    private static CodeBlock all(List<Update> updates) {
        return updates.size() == 1 ? futures(updates) : Code.of("CompletableFuture.allOf($L)", futures(updates));
    }

    private static CodeBlock futures(List<Update> updates) {
        return updates.stream().map(Update::future).collect(CodeBlock.joining(",\n        "));
    }
}
