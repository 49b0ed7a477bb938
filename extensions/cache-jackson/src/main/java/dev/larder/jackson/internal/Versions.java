package dev.larder.jackson.internal;

import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Refuses jars of Jackson that cannot work together. Jackson 3 shares jackson-annotations with Jackson 2, so an
 * application that has the latter often pins a version that is too old for the former.
 *
 * <p>Jackson 3.0 cannot bring back a subtype inside an {@code Optional}, and also writes a record's extra getters.
 */
final class Versions {
    /** Jackson 3.0 came with jackson-annotations 2.20, and each later one with the next. */
    private static final int FIRST_ANNOTATIONS = 20;

    private static final Pattern MINOR = Pattern.compile("\\d+\\.(\\d{1,4})");

    private Versions() {}

    /** Returns what the supplier makes with Jackson 3, or throws with the jar to change. */
    static <T> T checked(Supplier<T> make) {
        String annotations = versionOf("com.fasterxml.jackson.annotation.JsonTypeInfo");
        if (minorOf(annotations, FIRST_ANNOTATIONS) < FIRST_ANNOTATIONS) {
            throw refusal(annotations, null);
        }
        try {
            return make.get();
        } catch (LinkageError e) {
            throw refusal(annotations, e);
        }
    }

    private static IllegalArgumentException refusal(String annotations, @Nullable Throwable cause) {
        String databind = versionOf("tools.jackson.databind.JacksonModule");
        int minor = minorOf(databind, 0);
        return new IllegalArgumentException(
                "The JSON codec needs tools.jackson.core:jackson-databind and jackson-core 3." + minor
                        + " with com.fasterxml.jackson.core:jackson-annotations 2." + (FIRST_ANNOTATIONS + minor)
                        + " or later. Here jackson-databind is " + databind + ", jackson-core is "
                        + versionOf("tools.jackson.core.Version") + " and jackson-annotations is " + annotations
                        + ". Upgrade that jar, or use the default codec, which needs no Jackson.",
                cause);
    }

    private static int minorOf(String version, int otherwise) {
        Matcher minor = MINOR.matcher(version);
        return minor.lookingAt() ? Integer.parseInt(minor.group(1)) : otherwise;
    }

    private static String versionOf(String className) {
        try {
            Class<?> member = Class.forName(className, false, Versions.class.getClassLoader());
            String version = member.getModule().isNamed()
                    ? member.getModule().getDescriptor().rawVersion().orElse(null)
                    : member.getPackage().getImplementationVersion();
            // A shaded jar gives all its packages the application's version.
            return version != null && version.startsWith(className.startsWith("tools") ? "3." : "2.")
                    ? version
                    : "of an unknown version";
        } catch (ClassNotFoundException | LinkageError e) {
            return "missing";
        }
    }
}
