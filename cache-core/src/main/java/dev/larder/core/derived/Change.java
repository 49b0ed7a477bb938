package dev.larder.core.derived;

import dev.larder.core.keys.Target;
import dev.larder.core.store.StoreLink;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An invalidation or a replacement that has taken effect in this node.
 *
 * @param scope that of the cache, or null for all caches
 * @param link the link by which it came, or null if it was made here
 * @param keys the ids and store keys that the target names
 */
record Change(@Nullable String scope, @Nullable StoreLink link, Target target, Set<Object> keys) {
    private static final int MAX_LOGGED_KEYS = 400;

    static Change of(@Nullable String scope, @Nullable StoreLink link, Target target) {
        Set<Object> keys = new HashSet<>(target.ids());
        keys.addAll(target.storeKeys());
        return new Change(scope, link, target, keys);
    }

    /** Returns a change that covers at least as much, and is small enough to keep. */
    Change compact() {
        return keys.size() <= MAX_LOGGED_KEYS ? this : of(scope, link, Target.ALL);
    }

    boolean covers(Dependency dependency) {
        if ((scope != null && !scope.equals(dependency.scope)) || (link != null && !link.equals(dependency.link))) {
            return false;
        } else if (target.tag() != null) {
            return dependency.tags == null || dependency.tags.contains(target.tag());
        }
        Object id = dependency.id != null ? dependency.id : dependency.storeKey;
        return id == null
                || keys.contains(id)
                || keys.contains(dependency.storeKey)
                || (target.filter() != null && target.filter().test(id, dependency.storeKey));
    }
}
