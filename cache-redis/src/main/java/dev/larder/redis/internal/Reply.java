package dev.larder.redis.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** What Redis answered, as a list. A single value is a list of one, and a map alternates names and values. */
record Reply(List<?> items) {

    int size() {
        return items.size();
    }

    byte @Nullable [] bytes(int index) {
        return index < size() && items.get(index) instanceof byte[] bytes ? bytes : null;
    }

    /** Returns an empty text for nil. */
    String text(int index) {
        byte[] bytes = bytes(index);
        return bytes == null ? "" : new String(bytes, UTF_8);
    }

    long number(int index) {
        return (Long) items.get(index);
    }

    Reply list(int index) {
        return new Reply((List<?>) items.get(index));
    }

    String field(String name) {
        for (int i = 0; i < size(); i += 2) {
            if (text(i).equals(name)) {
                return text(i + 1);
            }
        }
        return "";
    }
}
