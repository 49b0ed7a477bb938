package dev.larder.docs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What the manual may quote: marked regions of source files, and the guide's programs whole. */
final class Snippets {
    private static final Pattern START = Pattern.compile("// snippet: (\\S+)");
    private static final String END = "// end snippet";

    private record Snippet(String name, List<String> lines) {}

    private final List<Snippet> snippets = new ArrayList<>();

    Snippets(List<Path> sources) throws IOException {
        for (Path source : sources) {
            List<String> lines =
                    Files.readAllLines(source).stream().map(String::strip).toList();
            if (source.getParent().endsWith("guide")) {
                snippets.add(new Snippet(source.getFileName().toString(), normal(lines)));
            }
            for (int i = 0; i < lines.size(); i++) {
                Matcher start = START.matcher(lines.get(i));
                if (start.matches()) {
                    List<String> rest = lines.subList(i + 1, lines.size());
                    String name = start.group(1) + " in " + source.getFileName();
                    assertThat(rest.contains(END))
                            .as("snippet %s has an end", name)
                            .isTrue();
                    snippets.add(new Snippet(name, normal(rest.subList(0, rest.indexOf(END)))));
                }
            }
        }
    }

    /** Says how the code differs from the nearest snippet, unless it equals one. */
    Optional<String> mismatch(List<String> code) {
        List<String> lines = normal(code);
        if (snippets.stream().anyMatch(snippet -> snippet.lines().equals(lines))) {
            return Optional.empty();
        }
        return Optional.of(snippets.stream()
                .filter(snippet -> shared(snippet, lines) > 0)
                .max(Comparator.comparingLong(snippet -> shared(snippet, lines)))
                .map(nearest -> difference(nearest, lines))
                .orElse("no snippet has this code; put it in a test, between \"// snippet: NAME\" and \"" + END
                        + "\""));
    }

    private static long shared(Snippet snippet, List<String> lines) {
        return lines.stream()
                .filter(line -> line.length() > 3 && snippet.lines().contains(line))
                .count();
    }

    private static String difference(Snippet snippet, List<String> lines) {
        int at = Arrays.mismatch(snippet.lines().toArray(), lines.toArray());
        return "has " + quote(lines, at) + " where snippet " + snippet.name() + " has " + quote(snippet.lines(), at);
    }

    private static String quote(List<String> lines, int index) {
        return index < lines.size() ? "\"" + lines.get(index) + "\"" : "ended";
    }

    /** Drops indentation, and the blank lines that a formatter puts around a region. */
    private static List<String> normal(List<String> lines) {
        return String.join("\n", lines).strip().lines().map(String::strip).toList();
    }
}
