package dev.larder.benchmarks;

import java.util.concurrent.ThreadLocalRandom;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** One thread's place in a stream of keys. */
@State(Scope.Thread)
public class Cursor {
    private int index = ThreadLocalRandom.current().nextInt(1 << 24);

    /** Returns the next key of an array whose length is a power of two. */
    public Long next(Long[] keys) {
        return keys[index++ & (keys.length - 1)];
    }

    boolean isEveryFourth() {
        return (index & 3) == 0;
    }
}
