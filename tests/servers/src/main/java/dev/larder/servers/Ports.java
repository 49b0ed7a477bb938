package dev.larder.servers;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Path;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Hands out free loopback ports. Each stays reserved, through a file lock, until this JVM ends, so tests in other JVMs
 * never take the port of a server that is stopped for a while. Thread-safe.
 */
public final class Ports {
    /** The only address that test servers bind and talk to. */
    public static final String HOST = "127.0.0.1";

    /** A cluster node also listens this far above its port. */
    static final int BUS_OFFSET = 10_000;

    // With their bus ports these lie below the range that the system gives to outgoing connections.
    private static final int FIRST = 12_000;
    private static final int END = 22_000;
    private static final FileChannel LOCKS = openLocks();

    private Ports() {}

    /** Returns a port on which nothing listens. */
    public static synchronized int reserve() {
        for (int attempt = 0; attempt < 1_000; attempt++) {
            int port = ThreadLocalRandom.current().nextInt(FIRST, END);
            if (claim(port) && claim(port + BUS_OFFSET)) {
                return port;
            }
        }
        throw new IllegalStateException("No free port from " + FIRST + " to " + END);
    }

    @SuppressWarnings("AddressSelection") // a literal has one address
    static InetSocketAddress address(int port) {
        return new InetSocketAddress(HOST, port);
    }

    private static boolean claim(int port) {
        try (ServerSocket socket = new ServerSocket()) {
            if (LOCKS.tryLock(port, 1, false) == null) {
                return false;
            }
            socket.bind(address(port));
            return true;
        } catch (IOException | OverlappingFileLockException taken) {
            return false;
        }
    }

    private static FileChannel openLocks() {
        String name = "larder-test-ports-" + System.getProperty("user.name") + ".lock";
        try {
            return FileChannel.open(Path.of(System.getProperty("java.io.tmpdir"), name), CREATE, WRITE);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
