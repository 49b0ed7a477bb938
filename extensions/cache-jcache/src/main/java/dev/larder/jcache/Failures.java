package dev.larder.jcache;

import org.jspecify.annotations.Nullable;

/** Lets the other steps of a call go on after one has failed. */
final class Failures {
    private @Nullable RuntimeException first;

    void during(Runnable step) {
        try {
            step.run();
        } catch (RuntimeException e) {
            first = first == null ? e : first;
        }
    }

    boolean any() {
        return first != null;
    }

    void throwFirst() {
        if (first != null) {
            throw first;
        }
    }
}
