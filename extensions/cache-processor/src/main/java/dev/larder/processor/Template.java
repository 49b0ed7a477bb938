package dev.larder.processor;

import com.palantir.javapoet.CodeBlock;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Text with paths in braces.
 *
 * @param code the expression of the text
 * @param constant whether it has no paths
 */
record Template(CodeBlock code, boolean constant, boolean readsResult) {
    private static final Pattern PIECE = Pattern.compile("\\{([^{}]+)}|((?:[^{]|\\{\\{)++)");

    /** The quote is applied to what each path gives. */
    static Template of(Call call, Use use, String option, String text, UnaryOperator<CodeBlock> quote) {
        use.require(!text.isEmpty(), option, "An empty text in " + option + " selects nothing. Remove it.");
        List<CodeBlock> pieces = new ArrayList<>();
        boolean constant = true;
        boolean readsResult = false;
        Matcher piece = PIECE.matcher(text);
        for (int at = 0; at < text.length(); at = piece.end()) {
            use.require(
                    piece.region(at, text.length()).lookingAt(),
                    option,
                    "\"" + text + "\" has a brace without a path. Write {user.id} for a path, and {{ for a brace.");
            if (piece.group(1) == null) {
                pieces.add(Code.of("$S", piece.group().replace("{{", "{")));
                continue;
            }
            String path = piece.group(1).strip();
            Value value = call.path(use, option, path);
            use.require(
                    Equality.hasText(call.owner.model, value.type()),
                    option,
                    "{" + path + "} is a " + Model.show(value.type())
                            + ", which has no toString of its own. Use one of its properties.");
            CodeBlock quoted = quote.apply(value.code());
            pieces.add(pieces.isEmpty() ? Code.of("$T.valueOf($L)", String.class, quoted) : quoted);
            constant = false;
            readsResult |= call.readsResult(path);
        }
        return new Template(CodeBlock.join(pieces, " + "), constant, readsResult);
    }
}
