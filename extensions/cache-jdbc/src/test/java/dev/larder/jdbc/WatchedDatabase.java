package dev.larder.jdbc;

import com.zaxxer.hikari.HikariDataSource;
import dev.larder.spi.StoreFactory;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.util.ArrayList;
import java.util.List;

/** A pool that shows a test each transaction of the store, once the server has run it. */
final class WatchedDatabase implements AutoCloseable {
    interface Watcher {
        void ran(String sql, List<String> notices) throws SQLException;
    }

    interface After {
        Object returned(String method, Object[] arguments, Object result) throws SQLException;
    }

    private final HikariDataSource pool;
    private final Watcher watcher;

    WatchedDatabase(String uri, Watcher watcher) {
        this.pool = Postgres.pool(uri);
        this.watcher = watcher;
    }

    StoreFactory store() {
        return JdbcStore.of(Postgres.dataSource(() -> intercept(
                Connection.class,
                pool.getConnection(),
                (method, arguments, result) -> result instanceof PreparedStatement statement
                        ? watch(statement, (String) arguments[0])
                        : result)));
    }

    @Override
    public void close() {
        pool.close();
    }

    private PreparedStatement watch(PreparedStatement statement, String sql) {
        return intercept(PreparedStatement.class, statement, (method, arguments, result) -> {
            if (method.equals("execute")) {
                List<String> notices = new ArrayList<>();
                for (SQLWarning notice = statement.getWarnings(); notice != null; notice = notice.getNextWarning()) {
                    notices.add(notice.getMessage());
                }
                watcher.ran(sql, notices);
            }
            return result;
        });
    }

    static <T> T intercept(Class<T> type, T target, After after) {
        return type.cast(Proxy.newProxyInstance(
                WatchedDatabase.class.getClassLoader(), new Class<?>[] {type}, (self, method, arguments) -> {
                    try {
                        return method.getName().equals("equals")
                                ? (Object) (self == arguments[0])
                                : after.returned(method.getName(), arguments, method.invoke(target, arguments));
                    } catch (InvocationTargetException e) {
                        throw e.getCause();
                    }
                }));
    }
}
