package dev.larder.cluster;

import dev.larder.servers.FaultyProxy;
import dev.larder.servers.PostgresServer;
import java.util.List;
import javax.sql.DataSource;
import org.postgresql.ds.PGSimpleDataSource;

/** The application's own PostgreSQL, whose committed invalidations the nodes follow, and the ways in which that can fail. */
final class Database implements AutoCloseable {
    private final PostgresServer server = PostgresServer.start();
    private final List<FaultyProxy> proxies = Site.proxiesTo(server.port());

    /** Returns the way to the database for one of the nodes that faults are aimed at. */
    DataSource sourceOf(int node) {
        return at(proxies.get(node).port());
    }

    /** Returns a way to the database that never fails. */
    DataSource direct() {
        return at(server.port());
    }

    private static DataSource at(int port) {
        PGSimpleDataSource source = new PGSimpleDataSource();
        source.setUrl(PostgresServer.uri(port));
        return source;
    }

    /** A node that begins to follow may apply rows a second time. */
    List<Fault> faults(List<Node> nodes) {
        return List.of(
                Fault.ofProxy("link to the database is cut", proxies, FaultyProxy::cut),
                Fault.ofProxy("link to the database stalls", proxies, FaultyProxy::stall),
                new Fault("no node follows the database", Fault.Harm.REPEATS, any -> {
                    nodes.forEach(Node::stopFollowing);
                    return () -> nodes.forEach(Node::follow);
                }));
    }

    @Override
    public void close() {
        proxies.forEach(FaultyProxy::close);
        server.close();
    }
}
