package dev.larder.redis.internal;

import io.lettuce.core.RedisURI;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;

/** The addresses of servers. */
final class Addresses {

    private Addresses() {}

    /** Returns another server's URI with the credentials, TLS and database of the template. */
    static RedisURI at(RedisURI template, String host, int port) {
        RedisURI uri = settingsOf(template);
        uri.setHost(host);
        uri.setPort(port);
        return uri;
    }

    static RedisURI withTimeout(RedisURI server, Duration timeout) {
        RedisURI uri = server.getSocket() == null ? at(server, server.getHost(), server.getPort()) : settingsOf(server);
        uri.setSocket(server.getSocket());
        uri.setTimeout(timeout);
        return uri;
    }

    /** Returns what identifies the server, without credentials. */
    static String of(RedisURI uri) {
        return uri.getSocket() != null ? uri.getSocket() : uri.getHost() + ":" + uri.getPort();
    }

    /** Describes a store without credentials. */
    static String describe(String schemeSuffix, List<RedisURI> servers, int database) {
        return (servers.get(0).isSsl() ? "rediss" : "redis") + schemeSuffix + "://"
                + servers.stream().map(Addresses::of).collect(Collectors.joining(","))
                + (database == 0 ? "" : "/" + database);
    }

    private static RedisURI settingsOf(RedisURI template) {
        RedisURI uri = new RedisURI();
        uri.applySsl(template);
        uri.applyAuthentication(template);
        uri.setDatabase(template.getDatabase());
        uri.setClientName(template.getClientName());
        return uri;
    }
}
