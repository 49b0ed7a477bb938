package dev.larder.jcache;

import java.util.Collection;
import java.util.Map;
import javax.cache.CacheException;

/** The engine keeps a snapshot of a key that is a collection or map, and that is not of the key's own class. */
final class CollectionKeys {
    private CollectionKeys() {}

    /** Returns the key type to declare, which must admit the snapshots. */
    @SuppressWarnings("unchecked")
    static <K> Class<K> declared(Class<K> type) {
        return Collection.class.isAssignableFrom(type) || Map.class.isAssignableFrom(type)
                ? (Class<K>) Object.class
                : type;
    }

    /** Turns a key that the engine has listed into one of the cache's key type. */
    static <K> K restore(K key, Class<K> type) {
        if (type.isInstance(key) || !(key instanceof Collection || key instanceof Map)) {
            return key;
        }
        try {
            return type.getConstructor(key instanceof Map ? Map.class : Collection.class)
                    .newInstance(key);
        } catch (ReflectiveOperationException e) {
            throw new CacheException(
                    "Cannot list keys of " + type.getName() + ". Give it a public copy constructor, or declare the keys"
                            + " as a List, Set or Map.",
                    e);
        }
    }
}
