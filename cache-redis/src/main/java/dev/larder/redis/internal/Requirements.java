package dev.larder.redis.internal;

import dev.larder.spi.CommandFailedException;
import io.lettuce.core.protocol.CommandType;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Tries at the start all that the store will ask of the server, so that a refusal does not wait for its first use. */
final class Requirements {
    private static final String COMMANDS = "+eval +evalsha +scan +subscribe +publish +ping +time"
            + " +exists +del +pttl +pexpire +pexpireat +hget +hmget +hset +hdel"
            + " +zadd +zrem +zscore +zcard +zrange +zrandmember";
    /** Without these the store works as release 1.0 did, whose users were not granted them. */
    private static final String FOR_STRINGS = "+mget +set +setrange";

    private static final Pattern FOR_GOOD = Pattern.compile("NOPERM|: ERR (?!max number of clients)");

    private Requirements() {}

    /** Returns the command that grants a user all that the store needs. */
    static String acl(String namespace, Topology topology) {
        return "ACL SETUSER <user> ~" + namespace + ":* &" + namespace + ":* " + COMMANDS + " " + FOR_STRINGS
                + (topology.database() == 0 ? "" : " +select")
                + (topology.isCluster() ? " +cluster|slots +cluster|info +asking" : "");
    }

    /** Blocks. Also tells the router what the server allows a script. */
    static void check(Router router, Layout layout) {
        Session session = router.session;
        int partition = IntStream.range(0, layout.partitions())
                .filter(each -> router.owners.of(each).isConnected())
                .findFirst()
                .orElse(0);
        Layout.Key probe = layout.probe(partition);
        Connection server = session.await(router.owners.of(partition).connection());
        try {
            Reply denied = session.await(router.send(
                    Request.upkeep(probe, "try commands", layout.channel()).withScriptText()));
            if (denied.bytes(0) != null) {
                throw new Failures.Misconfigured("NOPERM: a script may not call " + denied.text(0));
            }
            session.await(
                    router.explained(server, server.call(CommandType.SCAN, 0, "MATCH", probe.text(), "COUNT", 1)));
            if (layout.isCluster()) {
                session.await(router.explained(server, server.call(CommandType.ASKING)));
            }
            session.await(router.explained(server, server.call(CommandType.PING)));
            router.declareKeys(refusesUndeclaredKeys(router, probe));
            if (session.await(router.send(Request.upkeep(probe, "try strings"))).bytes(0) == null) {
                router.allowStrings();
            } else {
                System.getLogger("dev.larder")
                        .log(
                                System.Logger.Level.INFO,
                                "Redis would need less memory and time for each entry if its user had " + FOR_STRINGS);
            }
            session.await(router.send(Request.script(probe, "read")));
        } catch (CommandFailedException refusal) {
            String message = String.valueOf(refusal.getMessage());
            throw FOR_GOOD.matcher(message).find()
                    ? new Failures.Misconfigured("it refuses a command that the store needs (" + message + ")")
                    : refusal;
        }
        warmUp(router, layout);
    }

    private static boolean refusesUndeclaredKeys(Router router, Layout.Key probe) {
        try {
            router.session.await(router.send(Request.upkeep(probe, "try undeclared key")));
            return false;
        } catch (CommandFailedException refusal) {
            String message = String.valueOf(refusal.getMessage());
            if (message.contains("NOPERM") || !FOR_GOOD.matcher(message).find()) {
                throw refusal;
            }
            return !message.contains("non local key"); // which Redis says while the slot moves
        }
    }

    /** Has each master compile the script, which a batch would otherwise send along with each of its keys. */
    private static void warmUp(Router router, Layout layout) {
        List<Request> reads = IntStream.range(0, layout.partitions())
                .filter(each -> each == 0 || !router.owners.of(each).equals(router.owners.of(each - 1)))
                .mapToObj(each -> Request.script(layout.probe(each), "read"))
                .toList();
        CompletableFuture<?> compiled = router.sendAll(reads);
        router.session.awaitBriefly(compiled, Connector.TICK);
    }
}
