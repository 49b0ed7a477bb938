package dev.larder.docs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A Markdown file, taken apart into its code, links and headings. */
final class Page {
    private static final Pattern FENCE = Pattern.compile("(`{3,})\\s*(\\w*).*");
    private static final Pattern HEADING = Pattern.compile("#+ +(.*)");
    private static final Pattern LINK = Pattern.compile("(?:\\]\\(|^\\[[^]^]+]: +)([^)\\s]+)");
    private static final Pattern ABSOLUTE = Pattern.compile("[a-z]+:.*");
    private static final Pattern FILE_NAME = Pattern.compile(".*`([\\w/]+\\.[\\w.]+)`:");

    /** A fenced block, with the file that the sentence before it ends in, as in "Write `Main.java`:". */
    record Block(int line, String language, Optional<String> file, List<String> code) {}

    private record Link(int line, String target) {}

    private final Path file;
    private final List<Block> blocks = new ArrayList<>();
    private final List<Link> links = new ArrayList<>();
    private final Set<String> anchors = new HashSet<>();

    Page(Path file) throws IOException {
        this.file = file;
        List<String> text = Files.readAllLines(file);
        List<String> lines = text.stream().map(String::strip).toList();
        int next = 0;
        while (next < lines.size()) {
            String line = lines.get(next++);
            Matcher fence = FENCE.matcher(line);
            if (!fence.matches()) {
                readProse(line, next);
                continue;
            }
            int length = lines.subList(next, lines.size()).indexOf(fence.group(1));
            assertThat(length).as("the block at %s has an end", where(next)).isNotNegative();
            Optional<String> named = FILE_NAME
                    .matcher(lines.get(Math.max(0, next - 3)))
                    .results()
                    .map(sentence -> sentence.group(1))
                    .findFirst();
            blocks.add(new Block(next, fence.group(2), named, text.subList(next, next + length)));
            next += length + 1;
        }
    }

    List<Block> blocks() {
        return blocks;
    }

    /** Returns a line for each block of Java or Kotlin that is no snippet. */
    List<String> untestedCode(Snippets snippets) {
        return blocks.stream()
                .filter(block -> Set.of("java", "kotlin", "kt", "kts").contains(block.language()))
                .flatMap(block -> snippets.mismatch(block.code()).map(why -> where(block.line()) + ": " + why).stream())
                .toList();
    }

    /** Returns a line for each relative link to a file or heading that does not exist. */
    List<String> brokenLinks() throws IOException {
        List<String> broken = new ArrayList<>();
        for (Link link : links) {
            String[] parts = link.target().split("#", 2);
            Path target = parts[0].isEmpty() ? file : file.resolveSibling(parts[0]);
            boolean toHeading = parts.length == 2 && target.toString().endsWith(".md");
            if (!Files.exists(target) || (toHeading && !new Page(target).anchors.contains(parts[1]))) {
                broken.add(where(link.line()) + ": " + link.target());
            }
        }
        return broken;
    }

    private void readProse(String line, int number) {
        Matcher heading = HEADING.matcher(line);
        if (heading.matches()) {
            String anchor = heading.group(1)
                    .toLowerCase(Locale.ROOT)
                    .replaceAll("[^\\p{L}\\d _-]", "")
                    .replace(' ', '-');
            int repeat = 0;
            while (!anchors.add(repeat == 0 ? anchor : anchor + "-" + repeat)) {
                repeat++;
            }
        }
        LINK.matcher(line.replaceAll("`[^`]*`", "code"))
                .results()
                .map(link -> link.group(1))
                .filter(target -> !ABSOLUTE.matcher(target).matches())
                .forEach(target -> links.add(new Link(number, target)));
    }

    private String where(int line) {
        return file.getFileName() + ":" + line;
    }
}
