package dev.larder.core.functions;

import dev.larder.core.support.Log;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * A key that carries its own work. Runs of one group are equal, so the engine starts the first and lets the others join.
 */
final class Run {
    private final Object group;
    private final Object label;
    private final Work work;

    /** Returns a value, or a stage of one. */
    interface Work {
        @Nullable
        Object run() throws Exception;
    }

    /** Groups are compared by identity. The label stands for the run in the description of a cycle. */
    Run(Object group, Object label, Work work) {
        this.group = group;
        this.label = label;
        this.work = work;
    }

    @SuppressWarnings("NullAway") // may be null, which NullAway on JDK 17 does not see that a Loader allows
    Object start() throws Exception {
        return work.run();
    }

    CompletionStage<@Nullable Object> startStage() throws Exception {
        return Outcomes.stage(work.run());
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Run run && run.group == group;
    }

    @Override
    public int hashCode() {
        return System.identityHashCode(group);
    }

    @Override
    public String toString() {
        return Log.show(label);
    }
}
