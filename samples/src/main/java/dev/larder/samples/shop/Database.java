package dev.larder.samples.shop;

import java.math.BigDecimal;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The source of truth: a SQLite file that all instances share. It knows nothing of caching. Thread-safe. */
final class Database {
    private static final List<String> SCHEMA = List.of(
            "CREATE TABLE IF NOT EXISTS products (id INTEGER PRIMARY KEY, name TEXT NOT NULL, cents INTEGER NOT NULL)",
            """
            INSERT OR IGNORE INTO products VALUES
              (1, 'Rye flour, 1 kg', 240), (2, 'Olive oil, 500 ml', 890), (3, 'Plum jam', 375),
              (4, 'Green lentils, 500 g', 195), (5, 'Heather honey', 1150)""",
            "CREATE TABLE IF NOT EXISTS identity (only_row INTEGER PRIMARY KEY, id TEXT NOT NULL)",
            "INSERT OR IGNORE INTO identity VALUES (1, lower(hex(randomblob(4))))");

    private final String url;

    /** Opens the file, and fills a new one with a few products. */
    Database(Path file) throws SQLException {
        url = "jdbc:sqlite:" + file.toUri() + "?busy_timeout=10000";
        try (Connection connection = DriverManager.getConnection(url);
                Statement statement = connection.createStatement()) {
            for (String sql : SCHEMA) {
                statement.executeUpdate(sql);
            }
        }
    }

    /** Returns a name that no other shop's database has. */
    String id() throws SQLException {
        try (Connection connection = DriverManager.getConnection(url);
                Statement statement = connection.createStatement();
                ResultSet row = statement.executeQuery("SELECT id FROM identity")) {
            row.next();
            return row.getString(1);
        }
    }

    Optional<Product> find(long id) throws SQLException {
        return select("SELECT id, name, cents FROM products WHERE id = ?", id).stream()
                .findFirst();
    }

    /** Returns the products whose name contains the text, in either case. */
    List<Product> search(String text) throws SQLException {
        return select("SELECT id, name, cents FROM products WHERE instr(lower(name), lower(?)) ORDER BY id", text);
    }

    /** Tells whether there is such a product. */
    boolean setPrice(long id, BigDecimal price) throws SQLException {
        try (Connection connection = DriverManager.getConnection(url);
                PreparedStatement update = connection.prepareStatement("UPDATE products SET cents = ? WHERE id = ?")) {
            update.setLong(1, price.movePointRight(2).longValueExact());
            update.setLong(2, id);
            return update.executeUpdate() == 1;
        }
    }

    private List<Product> select(String sql, Object parameter) throws SQLException {
        try (Connection connection = DriverManager.getConnection(url);
                PreparedStatement query = connection.prepareStatement(sql)) {
            query.setObject(1, parameter);
            try (ResultSet rows = query.executeQuery()) {
                List<Product> products = new ArrayList<>();
                while (rows.next()) {
                    products.add(
                            new Product(rows.getLong(1), rows.getString(2), BigDecimal.valueOf(rows.getLong(3), 2)));
                }
                return List.copyOf(products);
            }
        }
    }
}
