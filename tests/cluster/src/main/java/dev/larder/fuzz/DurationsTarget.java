package dev.larder.fuzz;

import dev.larder.Durations;
import java.time.Duration;

/** Fuzzes {@link Durations#parse}. */
public final class DurationsTarget {
    private DurationsTarget() {}

    /** Jazzer calls this with each input. */
    public static void fuzzerTestOneInput(byte[] input) {
        Duration parsed;
        try {
            parsed = Durations.parse(Inputs.text(input));
        } catch (IllegalArgumentException e) {
            Inputs.check(String.valueOf(e.getMessage()).contains("is not a duration"), "the error is our own");
            return;
        }
        Inputs.check(!parsed.isNegative(), "no duration is negative");
        Inputs.check(Durations.parse(parsed.toString()).equals(parsed), "its ISO form means the same");
    }
}
