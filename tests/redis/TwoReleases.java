package app;

import dev.larder.servers.RedisCluster;
import dev.larder.servers.RedisServer;
import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.BinaryOperator;
import java.util.function.BooleanSupplier;

/** Nodes of release 1.0 and of this one, each with its own jars, on one Redis and on one cluster. */
public final class TwoReleases {
    private static final List<String> CHANGES =
            List.of("key", "put", "tag", "tag everywhere", "prefix", "cache", "everything");

    private record Node(String release, BinaryOperator<String> peer) implements AutoCloseable {
        String call(String operation, String key) {
            return peer.apply(operation, key);
        }

        @Override
        public void close() throws Exception {
            ((AutoCloseable) peer).close();
        }
    }

    private record Release(String name, ClassLoader jars) {
        static Release of(String name, String classpath) throws Exception {
            List<URL> urls = new ArrayList<>();
            for (String path : classpath.split(File.pathSeparator)) {
                urls.add(new File(path).toURI().toURL());
            }
            return new Release(name, new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader()));
        }

        @SuppressWarnings("unchecked")
        Node start(String uri, String namespace) throws Exception {
            Thread.currentThread().setContextClassLoader(jars);
            Node node = new Node(name, (BinaryOperator<String>) jars.loadClass("app.Peer")
                    .getConstructor(String.class, String.class)
                    .newInstance(uri, namespace));
            eventually(() -> node.call("is up", "").equals("true"), "a node of " + name + " is up");
            return node;
        }
    }

    /** Takes the class paths of 1.0 and of this release. */
    public static void main(String[] arguments) throws Exception {
        Release first = Release.of("1.0", arguments[0]);
        Release present = Release.of("this release", arguments[1]);
        try (RedisServer server = RedisServer.start();
                RedisCluster cluster = RedisCluster.start()) {
            // A user without the commands for strings writes hashes, whose envelopes a node of 1.0 gets to see.
            server.command("ACL", "SETUSER", "hashes", "on", ">secret", "~*", "&*", "+@all", "-set");
            newFormats(first, present, server.uri().replace("//", "//hashes:secret@"));
            for (String uri : List.of(server.uri(), cluster.uri())) {
                sideBySide(first, present, uri);
                oneAfterTheOther(first, present, uri);
                newFormats(first, present, uri);
                System.out.println("Both releases work together on " + uri.substring(0, uri.indexOf(':')));
            }
        }
    }

    private static void sideBySide(Release first, Release present, String uri) throws Exception {
        String namespace = UUID.randomUUID().toString();
        try (Node young = present.start(uri, namespace);
                Node old = first.start(uri, namespace)) {
            for (String change : CHANGES) {
                invalidates(young, old, change);
                invalidates(old, young, change);
            }
        }
    }

    private static void invalidates(Node writer, Node reader, String change) throws InterruptedException {
        String what = "\"" + change + "\" on " + writer.release() + " reaches ";
        String held = "tagged " + UUID.randomUUID();
        reader.call("load old", held);
        check(writer.call(change, held).equals("DONE"), what + "the store");
        check(writer.call("load new", held).equals("new"), what + "the other's entry");
        eventually(() -> reader.call("load new", held).equals("new"), what + "the other's memory");

        String loading = "tagged " + UUID.randomUUID();
        reader.call("begin load", loading);
        writer.call(change, loading);
        reader.call("end load", loading);
        check(writer.call("load new", loading).equals("new"), what + "the other's running load");
    }

    /** Derived and compressed entries are misses to release 1.0, which can still invalidate them and their sources. */
    private static void newFormats(Release first, Release present, String uri) throws Exception {
        String namespace = UUID.randomUUID().toString();
        try (Node young = present.start(uri, namespace);
                Node other = present.start(uri, namespace);
                Node old = first.start(uri, namespace)) {
            for (String kind : List.of("page", "packed")) {
                young.call(kind + " old", "k");
                check(other.call(kind + " new", "k").startsWith(kind + " old"), "a " + kind + " entry is shared");
                check(old.call(kind + " new", "k").startsWith(kind + " new"), "1.0 misses a " + kind + " entry");

                young.call(kind + " old", "dropped");
                old.call("drop " + kind, "dropped");
                eventually(
                        () -> young.call(kind + " new", "dropped").startsWith(kind + " new"),
                        "1.0 invalidates a " + kind + " entry");
            }
            for (String change : CHANGES) {
                String what = "\"" + change + "\" of a source on 1.0 removes the derived entry from ";
                String key = "tagged " + UUID.randomUUID();
                young.call("page old", key);
                old.call(change, key);
                check(other.call("page new", key).equals("page new of new"), what + "the store");
                eventually(() -> young.call("page new", key).equals("page new of new"), what + "memory");
            }
        }
    }

    /** A node of 1.0 comes and goes unseen, before or after the list of keys was first complete. */
    private static void oneAfterTheOther(Release first, Release present, String uri) throws Exception {
        String namespace = UUID.randomUUID().toString();
        for (int round = 0; round < 2; round++) {
            List<String> keys = List.of("plain " + round, "tagged " + round);
            try (Node old = first.start(uri, namespace)) {
                keys.forEach(key -> old.call("load old", key));
            }
            try (Node young = present.start(uri, namespace)) {
                keys.forEach(key -> check(young.call("load new", key).equals("old"), "an entry of 1.0 is read"));
                young.call("cache", "");
            }
            try (Node old = first.start(uri, namespace)) {
                keys.forEach(key -> check(old.call("load new", key).equals("new"), "an entry of 1.0 is cleared"));
            }
        }
    }

    private static void eventually(BooleanSupplier condition, String what) throws InterruptedException {
        for (long end = System.nanoTime() + 30_000_000_000L; !condition.getAsBoolean(); Thread.sleep(10)) {
            check(System.nanoTime() < end, what);
        }
    }

    private static void check(boolean holds, String what) {
        if (!holds) {
            throw new AssertionError("Expected that " + what);
        }
    }
}
