package dev.larder.samples.shop;

import dev.larder.CacheException;
import dev.larder.samples.Arguments;
import dev.larder.samples.UsageException;
import java.io.IOException;
import java.net.BindException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A product catalogue over HTTP, with a cache between it and its database. */
public final class Main {
    private static final String HELP = """
            Usage: samples/run shop [--port N] [--store URI] [--data DIRECTORY]

            Serves a product catalogue on 127.0.0.1. Start two with the same data and store,
            change a price on one, and read it on the other.

              --port N          Default: 8080. 0 picks a free one.
              --store URI       such as redis://localhost:6379. Default: the disk store, in
                                the data directory.
              --data DIRECTORY  holds the SQLite database. Default: target/shop.
              -h, --help        print this text.

            """ + Routes.SUMMARY;

    private Main() {}

    /** Runs the sample until the process is stopped; see {@code --help}. */
    public static void main(String[] args) {
        try {
            Arguments arguments = new Arguments(List.of(args), List.of("--port", "--store", "--data"), List.of());
            if (arguments.has("--help")) {
                System.out.print(HELP);
            } else {
                start(arguments);
            }
        } catch (UsageException | IllegalArgumentException e) {
            exit(2, e.getMessage());
        } catch (CacheException e) {
            exit(1, e.getMessage());
        }
    }

    private static void start(Arguments arguments) {
        if (!arguments.operands().isEmpty()) {
            throw new UsageException("each value needs --port, --store or --data before it");
        }
        int port = (int) Arguments.number("--port", arguments.one("--port").orElse("8080"), 0, 65_535);
        Path data = Path.of(arguments.one("--data").orElse("target/shop")).toAbsolutePath();
        try {
            Shop shop = Shop.start(port, data, arguments.one("--store").orElse(null));
            Runtime.getRuntime().addShutdownHook(new Thread(shop::close));
            System.out.printf("""
                    The shop is at %1$s (Ctrl-C stops it).
                    Data:  %2$s
                    Store: %3$s

                      curl -i %1$s/products/1
                      curl -X PUT -d 2.95 %1$s/products/1/price
                      curl %1$s/status
                    """, shop.uri(), data, shop.store());
        } catch (BindException e) {
            exit(1, "cannot listen on port " + port + " (" + e.getMessage() + "); choose another with --port");
        } catch (IOException | SQLException e) {
            exit(1, "cannot keep a database in " + data + " (" + e + "); choose another directory with --data");
        }
    }

    private static void exit(int status, @Nullable String message) {
        System.err.println("shop: " + message);
        System.exit(status);
    }
}
