package dev.larder.jdbc.writer;

import dev.larder.CacheManager;
import dev.larder.core.Larder;
import dev.larder.jdbc.DatabaseInvalidations;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import javax.sql.DataSource;

/** A process that commits a new price, says so, and waits to be killed before it can invalidate. */
public final class DoomedWriter {
    private DoomedWriter() {}

    /** Takes the database's URI, the price, and {@code forgetful}, {@code plain} or {@code following}. */
    public static void main(String[] arguments) throws Exception {
        String uri = arguments[0];
        try (Connection connection = DriverManager.getConnection(uri);
                Statement statement = connection.createStatement()) {
            if (arguments[2].equals("following")) {
                follow(uri);
                // It may become the leader by this row, and then die at any step of moving the next.
                DatabaseInvalidations.insert(connection, "shop", "other");
            }
            connection.setAutoCommit(false);
            statement.executeUpdate("UPDATE price SET cents = " + Integer.parseInt(arguments[1]));
            if (!arguments[2].equals("forgetful")) {
                DatabaseInvalidations.insert(connection, "shop", "price");
            }
            connection.commit();
            System.out.println("committed");
            System.in.read();
        }
    }

    private static void follow(String uri) {
        Larder.Builder builder = Larder.builder().namespace("shop");
        CacheManager caches = (uri.startsWith("jdbc:postgresql:") ? builder.store(uri) : builder).build();
        DatabaseInvalidations.follow(caches, (DataSource) Proxy.newProxyInstance(
                DoomedWriter.class.getClassLoader(),
                new Class<?>[] {DataSource.class},
                (self, method, none) -> DriverManager.getConnection(uri)));
    }
}
