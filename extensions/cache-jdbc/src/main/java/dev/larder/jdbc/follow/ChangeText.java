package dev.larder.jdbc.follow;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.internal.Relay.Change;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Invalidations as ASCII, which every database's encoding holds: a line each, of tag, cache and key. */
final class ChangeText {
    private static final String ABSENT = "!";
    private static final int FIELDS = 3;

    private ChangeText() {}

    static String of(List<Change> changes) {
        return changes.stream()
                .map(change -> field(change.tag()) + "," + field(change.cache()) + "," + field(change.key()))
                .collect(Collectors.joining("\n"));
    }

    /** Reads what is damaged as the wider invalidation. */
    static List<Change> parse(String text) {
        return text.lines()
                .map(line -> line.split(",", -1))
                .map(fields -> fields.length == FIELDS
                        ? new Change(fromAscii(fields[0]), fromAscii(fields[1]), fromAscii(fields[2]))
                        : Change.EVERYTHING)
                .toList();
    }

    static String toAscii(String text) {
        return URLEncoder.encode(text, UTF_8);
    }

    static @Nullable String fromAscii(String ascii) {
        try {
            return ascii.equals(ABSENT) ? null : URLDecoder.decode(ascii, UTF_8);
        } catch (IllegalArgumentException damaged) {
            return null;
        }
    }

    private static String field(@Nullable String text) {
        return text == null ? ABSENT : toAscii(text);
    }
}
