package dev.larder.core.keys;

import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/** Stands for a weak key. Equal to another id while both refer to the very same object. */
final class WeakId extends WeakReference<Object> {
    private final int hash;

    WeakId(Object key, @Nullable ReferenceQueue<Object> queue) {
        super(key, queue);
        this.hash = System.identityHashCode(key);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        Object key = get();
        return this == other || (key != null && other instanceof WeakId id && id.refersTo(key));
    }

    @Override
    public int hashCode() {
        return hash;
    }
}
