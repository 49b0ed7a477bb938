package dev.larder.core.settings;

import dev.larder.Durations;
import dev.larder.Expiry;
import dev.larder.Tiers;
import dev.larder.core.support.Log;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.util.Arrays;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the values of settings. */
final class Values {
    private static final int MAX_DIGITS = 40;
    private static final Pattern WHOLE = Pattern.compile("\\d+(_\\d+)*|[1-9]\\d{0,2}([,\\h]\\d{3})+");
    private static final Pattern FRACTION = Pattern.compile("(\\d*\\.?\\d+(?:[eE]-\\d{1,2})?)\\h?(%?)");
    private static final Pattern BYTES =
            Pattern.compile("(?i)(\\d{1,18}(?:\\.\\d{1,9})?)\\h*(?:B|bytes?|([KMG])(i?)B)");
    private static final Pattern PART_OF_A_URI = Pattern.compile("[A-Za-z]:|@|//|(?i:password=)");

    /** YAML turns off and no into false. */
    private static final Set<String> OFF = Set.of("off", "false", "no", "none");

    private Values() {}

    /** A URI that has slipped into the wrong place is kept out of messages, since it may hold a password. */
    static boolean mayBePartOfAUri(String text) {
        return PART_OF_A_URI.matcher(text).find();
    }

    static boolean isOff(String text) {
        return OFF.contains(text.toLowerCase(Locale.ROOT));
    }

    static boolean flag(String text) {
        return switch (text.toLowerCase(Locale.ROOT)) {
            case "true", "on", "yes" -> true;
            case "false", "off", "no" -> false;
            default -> throw invalid(text, "true or false");
        };
    }

    /** Providers are looked up when a cache is declared, so only a slip can be found now. */
    static String name(String text) {
        if (Typed.slipIn(text).isPresent()) {
            throw invalid(text, "the name of a provider");
        }
        return text;
    }

    static String[] list(String text) {
        return Arrays.stream(text.split(",", -1))
                .map(Typed::unquoted)
                .filter(each -> !each.isEmpty() && !isOff(each))
                .toArray(String[]::new);
    }

    static Duration lifetime(String text) {
        if (isOff(text) || text.equalsIgnoreCase("never")) {
            throw invalid(text, "a duration. For no limit, write forever");
        }
        return text.equalsIgnoreCase("forever") ? Expiry.FOREVER : duration(text);
    }

    static Duration durationOrOff(String text) {
        return isOff(text) ? Duration.ZERO : duration(text);
    }

    static Duration duration(String text) {
        return text.equals("0") ? Duration.ZERO : Durations.parse(text);
    }

    static long size(String text) {
        return text.equalsIgnoreCase("unbounded") ? Long.MAX_VALUE : whole(text, Long.MAX_VALUE);
    }

    static int integer(String text) {
        return (int) whole(text, Integer.MAX_VALUE);
    }

    /** The units are those of a store's maxBytes: a kB has 1,000 bytes, and a KiB 1,024. */
    static int bytes(String text) {
        Matcher size = BYTES.matcher(text);
        if (!size.matches()) {
            if (text.length() < MAX_DIGITS && WHOLE.matcher(text).matches()) {
                return integer(text);
            }
            throw invalid(text, "a size such as 4096, 500 kB or 8 MiB");
        }
        BigDecimal bytes = new BigDecimal(size.group(1));
        if (size.start(2) >= 0) {
            int power = "KMG".indexOf(size.group(2).toUpperCase(Locale.ROOT)) + 1;
            bytes = bytes.multiply(
                    BigDecimal.valueOf(size.group(3).isEmpty() ? 1000 : 1024).pow(power));
        }
        if (bytes.compareTo(BigDecimal.valueOf(Integer.MAX_VALUE)) > 0) {
            throw invalid(text, "a size below 2 GiB");
        }
        return bytes.intValue();
    }

    private static long whole(String text, long max) {
        if (text.length() < MAX_DIGITS && WHOLE.matcher(text).matches()) {
            BigInteger number = new BigInteger(text.replaceAll("\\D", ""));
            if (number.compareTo(BigInteger.valueOf(max)) <= 0) {
                return number.longValue();
            }
        }
        throw invalid(text, "a whole number from 0 to " + max + ", such as 50000 or 50_000");
    }

    static double fraction(String text) {
        Matcher fraction = FRACTION.matcher(isOff(text) ? "0" : text);
        if (!fraction.matches()) {
            throw invalid(text, "a fraction such as 0.1 or 10%");
        }
        return Double.parseDouble(fraction.group(1)) / (fraction.group(2).isEmpty() ? 1 : 100);
    }

    static Tiers tiers(String text) {
        return Arrays.stream(Tiers.values())
                .filter(tiers -> Spelling.same(tiers.name(), text))
                .findFirst()
                .orElseThrow(() -> invalid(text, "memory-and-store, store-only, memory-only or local"));
    }

    private static IllegalArgumentException invalid(String text, String expected) {
        return new IllegalArgumentException("\"" + Log.show(text) + "\" is not " + expected + ".");
    }
}
