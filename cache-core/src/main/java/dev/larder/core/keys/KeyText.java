package dev.larder.core.keys;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.core.support.Checks;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Makes any text safe to stand in a store's key, without ever mapping two texts to one. Part of the stored format. */
public final class KeyText {
    /** Longer text is cut to its head and a hash. */
    public static final int MAX_LENGTH = 200;

    /** How much of an over-long text stays readable. */
    public static final int HEAD_LENGTH = 160;

    private static final String HASH_MARK = "%#";
    private static final int HASH_LENGTH = HASH_MARK.length() + 64;
    private static final HexFormat HEX = HexFormat.of();

    private static final Pattern ESCAPE = Pattern.compile("%[0-9a-f]{4}");

    private KeyText() {}

    /** Replaces quotes, braces, percent signs, control characters and lone surrogates by {@code %} and four hex digits. */
    public static String escape(String text) {
        StringBuilder escaped = null;
        for (int i = 0; i < text.length(); ) {
            int point = text.codePointAt(i);
            if (isReserved(point)) {
                if (escaped == null) {
                    escaped = new StringBuilder().append(text, 0, i);
                }
                escaped.append('%').append(HEX.toHexDigits((char) point));
            } else if (escaped != null) {
                escaped.appendCodePoint(point);
            }
            i += Character.charCount(point);
        }
        return escaped == null ? text : escaped.toString();
    }

    private static boolean isReserved(int point) {
        return point == '%'
                || point == '\''
                || point == '{'
                || point == '}'
                || Character.isISOControl(point)
                || (point >= Character.MIN_SURROGATE && point <= Character.MAX_SURROGATE);
    }

    /** Undoes {@link #escape}; throws {@link IllegalArgumentException} for text that it cannot have made. */
    public static String unescape(String escaped) {
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < escaped.length(); ) {
            if (escaped.charAt(i) != '%') {
                text.append(escaped.charAt(i++));
            } else if (i + 5 <= escaped.length()) {
                text.append((char) HexFormat.fromHexDigits(escaped, i + 1, i + 5));
                i += 5;
            } else {
                throw new IllegalArgumentException("An escape is cut short");
            }
        }
        return text.toString();
    }

    /** Returns escaped text as it is, or if over-long as its head and the hash of the whole. */
    public static String shorten(String text) {
        return text.length() <= MAX_LENGTH ? text : cut(text, HEAD_LENGTH) + HASH_MARK + sha256(text);
    }

    /** Returns text that is marked as no name. An over-long one keeps its head, as a shortened key does. */
    static String coarsen(String text) {
        String mark = CanonicalText.UNNAMED;
        return text.length() + mark.length() <= HEAD_LENGTH
                ? text + mark
                : cut(text, HEAD_LENGTH)
                        + HASH_MARK
                        + mark
                        + "0".repeat(HASH_LENGTH - HASH_MARK.length() - mark.length());
    }

    /** Returns at most this many characters, without splitting a surrogate pair. */
    public static String cut(String text, int length) {
        int end = Math.min(length, text.length());
        return text.substring(0, end > 0 && Character.isHighSurrogate(text.charAt(end - 1)) ? end - 1 : end);
    }

    /** Returns the readable head of a key that ends in shortened text, or null for any other key. */
    public static @Nullable String headOf(String key) {
        int mark = key.length() - HASH_LENGTH;
        return key.startsWith(HASH_MARK, mark) ? key.substring(0, mark) : null;
    }

    /** Returns the form in which a user's tag is indexed and stored. */
    public static String tag(String tag) {
        return shorten(escape(Checks.atMost("tag", tag, 1024)));
    }

    /** Returns the SHA-256 of the UTF-8 of well-formed text, in hex. */
    public static String sha256(String text) {
        try {
            return HEX.formatHex(MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8)));
        } catch (NoSuchAlgorithmException e) {
            throw new AssertionError("Every JVM has SHA-256", e);
        }
    }

    /** Returns stored text for people to read: unescaped, and with dots in place of the hash if it was shortened. */
    public static String readable(String stored) {
        int hash = stored.indexOf(HASH_MARK);
        String head = hash < 0 ? stored : stored.substring(0, hash);
        return ESCAPE.matcher(head).replaceAll(escape -> Matcher.quoteReplacement(unescape(escape.group())))
                + (hash < 0 ? "" : "...");
    }
}
