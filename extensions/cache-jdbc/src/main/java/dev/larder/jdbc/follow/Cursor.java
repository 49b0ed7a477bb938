package dev.larder.jdbc.follow;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A place in the log, just after an entry.
 *
 * @param seq the entry's number
 * @param stamp a random number of that entry, which a log that was restored or made anew does not repeat
 */
record Cursor(long seq, long stamp) {
    private static final Pattern TEXT = Pattern.compile("(\\d{1,18}) (\\p{XDigit}{1,16})");

    static Optional<Cursor> parse(String text) {
        Matcher parts = TEXT.matcher(text);
        return parts.matches()
                ? Optional.of(new Cursor(Long.parseLong(parts.group(1)), Long.parseUnsignedLong(parts.group(2), 16)))
                : Optional.empty();
    }

    String toText() {
        return seq + " " + Long.toHexString(stamp);
    }
}
