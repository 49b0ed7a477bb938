package dev.larder;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.format.DateTimeParseException;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads durations from text, for annotations and settings. */
public final class Durations {
    private static final int MAX_LENGTH = 100;
    private static final Pattern TERM = Pattern.compile("\\s*(\\d+(?:\\.\\d+)?|\\.\\d+)\\s*([a-z]+)\\s*");
    private static final BigInteger NANOS_PER_SECOND = BigInteger.valueOf(1_000_000_000);

    private Durations() {}

    /**
     * Parses text such as "500ms", "30 mins", "1.5h", "2 days", "1h30m" or "PT10M", in any letter case.
     *
     * @throws IllegalArgumentException if it is negative, lacks a unit, or is no duration; the message shows the forms
     */
    public static Duration parse(String text) {
        String plain = text.replace('\u00a0', ' ').strip().toLowerCase(Locale.ROOT);
        if (plain.isEmpty() || plain.length() > MAX_LENGTH) {
            throw invalid(text, plain.isEmpty() ? "it is empty" : "it is too long");
        }
        if (plain.contains("-")) {
            throw invalid(text, "it is negative");
        }
        try {
            return plain.startsWith("p") ? Duration.parse(plain) : sumOfTerms(text, plain);
        } catch (DateTimeParseException e) {
            throw invalid(text, "it is not ISO-8601 days, hours, minutes and seconds");
        } catch (ArithmeticException e) {
            throw invalid(text, "it is too large");
        }
    }

    static Duration requireNonNegative(String name, Duration duration) {
        if (duration.isNegative()) {
            throw new IllegalArgumentException(name + " must be zero or more, not " + duration);
        }
        return duration;
    }

    private static Duration sumOfTerms(String text, String plain) {
        Matcher term = TERM.matcher(plain);
        BigDecimal nanos = BigDecimal.ZERO;
        for (int at = 0; at < plain.length(); at = term.end()) {
            if (!term.region(at, plain.length()).lookingAt()) {
                throw invalid(text, "each number needs a unit after it");
            }
            BigDecimal unit = BigDecimal.valueOf(unit(text, term.group(2)).toNanos());
            nanos = nanos.add(new BigDecimal(term.group(1)).multiply(unit));
        }
        BigInteger[] split = nanos.toBigInteger().divideAndRemainder(NANOS_PER_SECOND);
        return Duration.ofSeconds(split[0].longValueExact(), split[1].longValueExact());
    }

    private static Duration unit(String text, String unit) {
        return switch (unit) {
            case "ns", "nanos", "nanosecond", "nanoseconds" -> Duration.ofNanos(1);
            case "us", "micros", "microsecond", "microseconds" -> Duration.ofNanos(1000);
            case "ms", "milli", "millis", "millisecond", "milliseconds" -> Duration.ofMillis(1);
            case "s", "sec", "secs", "second", "seconds" -> Duration.ofSeconds(1);
            case "m", "min", "mins", "minute", "minutes" -> Duration.ofMinutes(1);
            case "h", "hr", "hrs", "hour", "hours" -> Duration.ofHours(1);
            case "d", "day", "days" -> Duration.ofDays(1);
            case "w", "week", "weeks" -> Duration.ofDays(7);
            default -> throw invalid(text, "\"" + unit + "\" is not a unit");
        };
    }

    private static IllegalArgumentException invalid(String text, String reason) {
        String shown = text.length() > MAX_LENGTH ? text.substring(0, MAX_LENGTH) + "..." : text;
        return new IllegalArgumentException(
                "\"" + shown.replaceAll("\\p{Cntrl}", "?") + "\" is not a duration: " + reason
                        + ". Write it like \"500ms\", \"45s\", \"30 mins\", \"1.5h\", \"2 days\", \"1h30m\" or \"PT10M\".");
    }
}
