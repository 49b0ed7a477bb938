package dev.larder.jdbc.internal;

import dev.larder.sql.MaxBytes;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.postgresql.Driver;

/**
 * A JDBC URI, split into an address that is safe to show and its parameters. The driver logs a URI that it cannot
 * parse, password and all, so it is only ever given the address, and no error here repeats the URI.
 */
final class JdbcUri {
    private static final String SCHEME = "jdbc:postgresql:";
    private static final String FORM = "jdbc:postgresql://host:5432/database?user=name&password=secret";
    private static final String HOST = "(?:[\\w.-]+|\\[[\\p{XDigit}:.]+\\])(?::\\d{1,5})?";
    private static final Pattern ADDRESS = Pattern.compile("(?://(?:" + HOST + "(?:," + HOST + ")*)?/)?[^/@:;&=]*");
    private static final Pattern PRODUCT = Pattern.compile("(?i)jdbc:(\\w+):");
    // The driver heeds these parameters only as part of a URI.
    private static final Pattern LOCATION = Pattern.compile("(?i)(?:host|port|dbname|service)=.*");
    private static final Pattern SAFE_LOCATION = Pattern.compile("(?:\\w+=[^@;&=]*+&?)*");

    private final String address;
    private final Properties parameters = new Properties();
    private String searchPath = "";
    private long maxBytes = MaxBytes.DEFAULT;

    private JdbcUri(String address) {
        this.address = address;
        parameters.setProperty("ApplicationName", "larder");
        parameters.setProperty("connectTimeout", "3");
        parameters.setProperty("socketTimeout", "3");
        // With it, closing the store can interrupt a thread that is connecting to a silent host.
        parameters.setProperty("loginTimeout", "10");
        parameters.setProperty("tcpKeepAlive", "true");
        if (address.contains(",")) {
            parameters.setProperty("targetServerType", "primary");
        }
    }

    static JdbcUri parse(String uri) {
        if (!uri.regionMatches(true, 0, SCHEME, 0, SCHEME.length())) {
            Matcher product = PRODUCT.matcher(uri);
            throw new IllegalArgumentException("cache-jdbc works with PostgreSQL only"
                    + (product.lookingAt() ? ", not with " + product.group(1) : "") + ". Write " + FORM
                    + ", or use cache-file for a store on this machine");
        }
        String[] parts = uri.substring(SCHEME.length()).split("\\?", 2);
        List<String> parameters = parts.length == 2 ? List.of(parts[1].split("&", -1)) : List.of();
        String location =
                parameters.stream().filter(LOCATION.asMatchPredicate()).collect(Collectors.joining("&"));
        String address = SCHEME + parts[0] + (location.isEmpty() ? "" : "?" + location);
        if (!ADDRESS.matcher(parts[0]).matches()
                || !SAFE_LOCATION.matcher(location).matches()
                || Driver.parseURL(address, null) == null) {
            throw malformed("host, port, database or service");
        }
        JdbcUri parsed = new JdbcUri(address);
        parameters.stream().filter(p -> !p.isEmpty()).forEach(parsed::addParameter);
        return parsed;
    }

    String address() {
        return address;
    }

    /** Returns {@code currentSchema}, or nothing. Each transaction sets it, since poolers refuse it at login. */
    String searchPath() {
        return searchPath;
    }

    long maxBytes() {
        return maxBytes;
    }

    Connection connect() throws SQLException {
        return Objects.requireNonNull(new Driver().connect(address, parameters));
    }

    private void addParameter(String parameter) {
        String[] nameAndValue = parameter.split("=", 2);
        String name = nameAndValue[0];
        String value = nameAndValue.length == 2 ? nameAndValue[1] : "";
        // After a wrong separator the password would be part of, say, the user name, which the server repeats.
        if (!name.endsWith("password") && value.toLowerCase(Locale.ROOT).contains("password=")) {
            throw malformed("separator between parameters");
        }
        String decoded = decode(value).orElseThrow(() -> malformed("percent-escape"));
        switch (name) {
            case "currentSchema" -> searchPath = decoded;
            case "maxBytes" -> maxBytes = MaxBytes.parse(decoded);
            default -> parameters.setProperty(name, decoded);
        }
    }

    private static Optional<String> decode(String value) {
        try {
            return Optional.of(URLDecoder.decode(value, StandardCharsets.UTF_8));
        } catch (IllegalArgumentException quotesTheValue) {
            return Optional.empty();
        }
    }

    private static IllegalArgumentException malformed(String part) {
        return new IllegalArgumentException("The PostgreSQL URI has a malformed " + part + ". Write " + FORM
                + ", with %25, %26 and %2B for %, & and + in a value");
    }
}
