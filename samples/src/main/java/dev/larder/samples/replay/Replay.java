package dev.larder.samples.replay;

import dev.larder.samples.Arguments;
import dev.larder.samples.UsageException;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Sizes a cache: sends an access log through caches of several sizes and policies, and compares their hits.
 *
 * <p>The log may be in UTF-8, UTF-16, UTF-32 with a byte order mark, or an 8-bit code page. Line ends, blank lines and
 * the space around a key change nothing. A missing, binary or cut-off file, or a line of over 65,536 characters, ends
 * the program with status 1, and a wrong option with status 2.
 */
public final class Replay {
    private static final String HELP = """
            Usage: samples/run replay [FILE] [--size N] [--policy NAME] [--json]

            Sends an access log through real caches, and shows for each size and eviction
            policy how many calls to the origin the cache would have saved.

              FILE           one key a line, plain or gzip; - reads standard input.
                             Without it, a skewed workload is generated.
              --size N       the most entries in the cache; repeat it to compare sizes.
                             Default: 500, 2000, 8000, 32000 and 128000.
              --policy NAME  lru, tinylfu or adaptive. Default: all three.
              --json         for one size and one policy, print only
                             {"requests":N,"hits":N,"loads":N}. For more, print one such
                             line for each, with its "size" and "policy".
              -h, --help     print this text.

            The whole line is the key, less the space around it. Blank lines are skipped.
            The log may be of any length, and in UTF-8, UTF-16 or an 8-bit code page.

            Examples:
              samples/run replay keys.txt.gz
              samples/run replay keys.txt --size 10000 --policy adaptive --json
              awk '{print $7}' access.log | samples/run replay -

            Exit status: 0 on success, 1 if the log cannot be read, 2 for a wrong option.
            """;

    private final InputStream in;
    private final PrintStream out;
    private final PrintStream err;
    private final boolean terminal;

    Replay(InputStream in, PrintStream out, PrintStream err, boolean terminal) {
        this.in = in;
        this.out = out;
        this.err = err;
        this.terminal = terminal;
    }

    /** Runs the sample; see {@code --help}. */
    public static void main(String[] args) {
        // Java cannot tell whether standard error is a terminal, so samples/run says.
        boolean terminal = Boolean.getBoolean("samples.terminal");
        System.exit(new Replay(System.in, System.out, System.err, terminal).run(List.of(args)));
    }

    /** Returns the exit status. */
    int run(List<String> words) {
        try {
            Arguments arguments = new Arguments(words, List.of("--size", "--policy"), List.of("--json"));
            if (arguments.has("--help")) {
                out.print(HELP);
                return 0;
            }
            return run(Options.of(arguments));
        } catch (UsageException e) {
            return fail(2, e.getMessage());
        }
    }

    private int run(Options options) {
        String file = options.file();
        String source = file == null ? "Generated workload" : file.equals("-") ? "Standard input" : file;
        if (file == null) {
            (options.json() ? err : out)
                    .println("No file was given, so this is a generated workload:\n" + Workload.DESCRIPTION + "\n");
        }
        List<Result> results;
        try (KeySource keys = open(file);
                Progress progress = new Progress(err, terminal)) {
            results = Simulation.run(options.sizes(), options.policies(), keys, progress);
        } catch (IOException e) {
            return fail(1, source + ": " + e.getMessage());
        }
        out.print(options.json() ? Report.json(results) : Report.chart(source, results, options.sizesChosen()));
        return out.checkError() ? fail(1, "the report could not be written") : 0;
    }

    private KeySource open(@Nullable String file) throws IOException {
        if (file == null) {
            return new Workload();
        }
        return file.equals("-") ? AccessLog.of(in) : AccessLog.open(file);
    }

    private int fail(int status, @Nullable String message) {
        err.println("replay: " + String.valueOf(message).replaceAll("\\p{Cntrl}", "?"));
        return status;
    }
}
