package dev.larder.jdbc;

import dev.larder.servers.MariaDbServer;
import dev.larder.servers.Ports;
import dev.larder.spi.StoreFactory;
import dev.larder.testkit.InMemoryStore;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(NeedsMariaDb.class)
class MariaDbFollowingTest extends ServerFollowingScenarios {
    private static final AtomicInteger DATABASES = new AtomicInteger();
    private static MariaDbServer server;

    @BeforeAll
    static void start() {
        server = MariaDbServer.start();
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Override
    String newDatabase() {
        String name = "db" + DATABASES.incrementAndGet();
        Postgres.execute(server.uri(), "CREATE DATABASE " + name);
        return server.uri().replace("/shop?", "/" + name + "?");
    }

    @Override
    StoreFactory sharedStore() {
        return new InMemoryStore();
    }

    @Override
    int port() {
        return server.port();
    }

    @Override
    String quoted(String identifier) {
        return '`' + identifier.replace("`", "``") + '`';
    }

    @Override
    String waitingForLocks() {
        return "information_schema.global_status WHERE variable_name = 'INNODB_ROW_LOCK_CURRENT_WAITS' AND variable_value > 0";
    }

    /** Its triggers have no conditions, so the missing key has a row, and each update two. */
    @Override
    int rowsOfOneSetOfTriggers() {
        return 7;
    }

    @Override
    String createUser(String name) {
        String user = "'" + name + "'@'" + Ports.HOST + "'";
        sql("GRANT SELECT ON * TO " + user + " IDENTIFIED BY '" + MariaDbServer.PASSWORD + "'");
        return user;
    }
}
