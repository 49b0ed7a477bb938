package dev.larder.samples.replay;

import java.io.PrintStream;
import java.util.Locale;

/** One line on a terminal that is drawn over, and wiped at the end. Elsewhere it shows nothing. */
final class Progress implements AutoCloseable {
    private final PrintStream err;
    private final boolean terminal;
    private int width;

    Progress(PrintStream err, boolean terminal) {
        this.err = err;
        this.terminal = terminal;
    }

    void show(long requests, double share) {
        if (terminal) {
            String line = String.format(Locale.ROOT, "Replaying: %,d requests", requests)
                    + (Double.isNaN(share) ? "" : ", " + (int) (100 * share) + "%");
            width = line.length();
            err.print("\r" + line);
            err.flush();
        }
    }

    @Override
    public void close() {
        if (width > 0) {
            err.print("\r" + " ".repeat(width) + "\r");
            err.flush();
        }
    }
}
