package dev.larder.core.settings;

import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Takes away what people type around a value: spaces, quotes and a comment. */
final class Typed {
    /** Straight quotes, those of word processors, and those of Markdown. */
    private static final Pattern QUOTED = Pattern.compile(
            "\"[^\"]*+\"|'[^']*+'|`[^`]*+`|[\u201c\u201e][^\u201c\u201d]*+[\u201c\u201d]|\u2018[^\u2019]*+\u2019");

    private static final Pattern COMMENT = Pattern.compile("\\h(#|//|[;!]\\h(?![a-z][a-z-]*:[/\\w]))");

    /** A directory may be called "disk #2". */
    private static final Pattern COMMENT_AFTER_A_PATH = Pattern.compile("\\h(#|//)(\\h|$)");

    private record Slip(Pattern pattern, String cause) {
        Slip(String regex, String cause) {
            this(Pattern.compile(regex), cause);
        }
    }

    private static final List<Slip> SLIPS = List.of(
            new Slip(
                    "[\"'`\u2018\u2019\u201c\u201d\u201e]",
                    "a quote has no partner, or does not enclose the whole value."),
            new Slip("#|;.", "a comment needs a space and # before it."),
            new Slip("[;,]$", "it ends in a comma or a semicolon. Remove that."),
            new Slip("\\d,\\d", "it has a comma in a number. Write a decimal point, and nothing between thousands."));

    private Typed() {}

    static String value(String typed) {
        String text = trim(typed);
        Matcher quoted = QUOTED.matcher(text);
        int from = quoted.lookingAt() ? quoted.end() : 0;
        Matcher comment = (text.regionMatches(true, 0, "file:", 0, 5) ? COMMENT_AFTER_A_PATH : COMMENT).matcher(text);
        if (text.startsWith("#") && !text.startsWith("#{")) {
            return "";
        }
        return unquoted(comment.find(from) ? text.substring(0, comment.start()) : text);
    }

    static String unquoted(String typed) {
        String text = trim(typed);
        return QUOTED.matcher(text).matches() ? trim(text.substring(1, text.length() - 1)) : text;
    }

    /** Returns what is wrong with a refused value, if that is how it was typed. */
    static Optional<String> slipIn(String text) {
        return SLIPS.stream()
                .filter(slip -> slip.pattern().matcher(text).find())
                .map(Slip::cause)
                .findFirst();
    }

    /** Also removes the spaces that come with text copied from a web page. */
    static String trim(String text) {
        int start = 0;
        int end = text.length();
        while (start < end && isSpace(text.charAt(start))) {
            start++;
        }
        while (start < end && isSpace(text.charAt(end - 1))) {
            end--;
        }
        return text.substring(start, end);
    }

    private static boolean isSpace(char c) {
        return Character.isWhitespace(c) || Character.isSpaceChar(c) || c == '\u200b';
    }
}
