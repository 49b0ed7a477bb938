package dev.larder.core.values;

import dev.larder.core.support.Reflection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Decides by its name alone whether stored bytes may ask for a class, so that no other is even loaded. Immutable. */
final class AllowList {
    private static final Pattern DOMAIN = Pattern.compile("com|org|net|dev|edu|gov|info|biz|tech|tools|[a-z]{2}");

    /** Second parts of a package's name that many unrelated projects share. */
    private static final Set<String> UMBRELLAS = Set.of(
            "ac",
            "apache",
            "co",
            "com",
            "eclipse",
            "edu",
            "fasterxml",
            "github",
            "gitlab",
            "google",
            "gov",
            "jetbrains",
            "larder",
            "net",
            "org",
            "springframework",
            "sun");

    /** Value types of libraries, with the classes nested in them. */
    private static final Pattern LIBRARY = Pattern.compile("(?:"
            + String.join(
                            "|",
                            "org.springframework.cache.(support.NullValue|interceptor.SimpleKey)",
                            "org.springframework.data.(domain|geo).[A-Z]\\w*",
                            "org.springframework.data.(util.Pair|web.PagedModel|jpa.domain.JpaSort)",
                            "org.springframework.http.(ResponseEntity|HttpEntity|(ReadOnly)?HttpHeaders|HttpMethod|HttpStatus)",
                            "org.springframework.http.(DefaultHttpStatusCode|MediaType|ProblemDetail|ContentDisposition|ETag)",
                            "org.springframework.core.io.ByteArrayResource",
                            "org.springframework.util.(LinkedCaseInsensitiveMap|MimeType|unit.DataSize)",
                            "org.springframework.util.(LinkedMultiValueMap|MultiValueMapAdapter|UnmodifiableMultiValueMap)",
                            "org.springframework.security.core.(userdetails.User|authority.\\w+GrantedAuthority)",
                            "org.springframework.security.oauth2.core.(oidc.)?user.(Default\\w+User|\\w+UserAuthority)",
                            "org.hibernate.cache.internal.QueryResultsCacheImpl\\$CacheItem",
                            "org.hibernate.cache.spi.entry.(StandardCacheEntryImpl|CollectionCacheEntry)",
                            "org.hibernate.cache.spi.support.AbstractReadWriteAccess\\$(Item|SoftLockImpl)",
                            "org.hibernate.collection.spi.(Abstract)?Persistent\\w+",
                            "org.hibernate.proxy.(AbstractSerializableProxy|pojo.bytebuddy.SerializableProxy)",
                            "(tools|com.fasterxml).jackson.databind.node.(\\w+Node|JsonNodeFactory)",
                            "com.google.common.collect.(Immutable\\w+|NaturalOrdering|ReverseNaturalOrdering)",
                            "kotlin.(Pair|Triple|Unit|Result|InitializedLazyImpl|U(Byte|Short|Int|Long)(Array)?)",
                            "kotlin.collections.(Empty(List|Set|Map)|ArrayDeque|IndexedValue)",
                            "kotlin.comparisons.(Natural|Reverse)OrderComparator",
                            "kotlin.(ranges.\\w+(Range|Progression)|time.(Duration|Instant)|uuid.Uuid|text.Regex)")
                    .replace(".", "\\.")
            + ")(\\$.*)?");

    private final List<String> packages;

    /** The caller is the class that asked for the manager's builder. */
    AllowList(List<String> packages, @Nullable Class<?> caller) {
        this.packages = new ArrayList<>(packages);
        // A framework that builds the manager names the application's packages, and is none of them.
        if (caller != null
                && !Reflection.isJdk(caller)
                && !caller.getName().startsWith("org.springframework.")
                && !caller.getName().startsWith("org.hibernate.")
                && !caller.getName().startsWith("dev.larder.spring.boot.")) {
            this.packages.add(rootOf(caller.getName()));
        }
    }

    static boolean isLibraryValue(String className) {
        return LIBRARY.matcher(className).matches();
    }

    /** Tells whether the class may stand anywhere. */
    boolean allows(String className) {
        String name = packageOf(className);
        return packages.stream().anyMatch(allowed -> name.equals(allowed) || name.startsWith(allowed + "."))
                || isLibraryValue(className);
    }

    /** Tells whether the class may stand for the declared one, if it turns out to be a subtype. */
    static boolean isKin(String className, Class<?> declared) {
        return (!Reflection.isJdk(declared) && rootOf(className).equals(rootOf(declared.getName())))
                || isSealedIn(className, declared);
    }

    private static boolean isSealedIn(String className, Class<?> type) {
        return type.getName().equals(className)
                || (type.isSealed()
                        && Arrays.stream(type.getPermittedSubclasses()).anyMatch(each -> isSealedIn(className, each)));
    }

    /** Returns the part of the package that names its project, such as com.shop or io.github.ada. */
    static String rootOf(String className) {
        String[] parts = packageOf(className).split("\\.", -1);
        int length = !DOMAIN.matcher(parts[0]).matches() ? 1 : parts.length > 1 && UMBRELLAS.contains(parts[1]) ? 3 : 2;
        return String.join(".", Arrays.copyOf(parts, Math.min(length, parts.length)));
    }

    static String packageOf(String className) {
        return className.substring(0, Math.max(0, className.lastIndexOf('.')));
    }
}
