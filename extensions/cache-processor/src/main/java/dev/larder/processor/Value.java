package dev.larder.processor;

import com.palantir.javapoet.CodeBlock;
import java.util.List;
import java.util.stream.Collectors;
import javax.lang.model.type.TypeMirror;

/** An expression in the generated code. */
record Value(CodeBlock code, TypeMirror type, boolean nullable) {

    Value at(CodeBlock other) {
        return new Value(other, type, nullable);
    }

    static List<CodeBlock> codes(List<Value> values) {
        return values.stream().map(Value::code).toList();
    }

    static String show(List<Value> values) {
        return values.stream().map(value -> Model.show(value.type())).collect(Collectors.joining(", ", "(", ")"));
    }
}
