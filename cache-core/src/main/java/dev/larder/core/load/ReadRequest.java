package dev.larder.core.load;

import dev.larder.CacheEntry;
import dev.larder.core.support.CallExecutor;
import dev.larder.core.support.Trace;
import dev.larder.core.tiers.EntryRules;
import dev.larder.core.tiers.Sources;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What a caller has asked for, apart from the keys. Two requests are never equal. */
public final class ReadRequest {
    /** Why the loader would be called. */
    public enum Purpose {
        /** Any fresh value will do. */
        READ,
        /** Only a new load will do. */
        REFRESH,
        /** Nobody waits, and a value that another node has just refreshed will do. */
        REFRESH_AHEAD,
        /** The load is the caller's own business, as in a transaction: nobody joins it, and nothing is kept. */
        ALONE,
        /** The same, but memory may answer for a load that fails. */
        ALONE_WITH_FALLBACK,
        /** The result is only compared with a hit: nobody waits for it or joins it, and nothing is kept. */
        AUDIT;

        boolean isAlone() {
            return this == ALONE || this == ALONE_WITH_FALLBACK || this == AUDIT;
        }

        boolean isBackground() {
            return this == REFRESH_AHEAD || this == AUDIT;
        }
    }

    /**
     * What all requests of one view have in common.
     *
     * @param services the parts of its cache
     * @param entries what becomes of values
     * @param loads how loaders are called
     */
    public record View(LoadServices services, EntryRules entries, LoadRules loads) {}

    final View view;
    final LoaderFunction loader;
    final Purpose purpose;

    /** Whether the caller waits on its thread, which can so run a blocking loader. */
    final boolean blocks;

    /** Whether the result is a {@link CacheEntry} instead of the bare value. */
    final boolean wantsEntry;

    /** What the caller works for, if anything. */
    final @Nullable LoadScope scope;

    private final CallExecutor call;

    /** Null unless the manager tracks, audits or traces, so that a miss allocates no more for these. */
    private final @Nullable Observers observers;

    private static final class Observers {
        final Sources.Reading reading;
        volatile @Nullable Trace trace;

        Observers(Sources.Reading reading) {
            this.reading = reading;
        }
    }

    /** Starts a request on this thread, which must go on to await or drain its {@link #call()}. */
    public ReadRequest(View view, LoaderFunction loader, Purpose purpose, boolean blocks, boolean wantsEntry) {
        this.view = view;
        this.loader = loader;
        this.purpose = purpose;
        this.blocks = blocks;
        this.wantsEntry = wantsEntry;
        this.scope = purpose.isBackground() ? null : WaitGraph.current();
        Sources sources = view.services().sources();
        this.observers = sources.dependencies().isInUse()
                        || view.services().environment().isTraced()
                ? new Observers(sources.begin(LoadScope.trackersOf(scope)))
                : null;
        this.call = purpose.isBackground()
                ? CallExecutor.onWorkers(view.services().environment())
                : CallExecutor.onThisThread(view.services().environment());
        StackHeadroom.ensureFor(parent());
    }

    /** Returns the batch whose loader is asking, if any. */
    @Nullable
    LoadBatch parent() {
        return scope == null ? null : scope.batch();
    }

    /** Returns what tells the caller's trackers of its reads, or null if the manager has no use for that. */
    Sources.@Nullable Reading reading() {
        return observers == null ? null : observers.reading;
    }

    /** Called on the caller's thread once memory has had no answer, so that a hit never calls the tracer. */
    void noteTrace() {
        if (observers != null && observers.trace == null) {
            observers.trace = services().environment().trace();
        }
    }

    /** Returns the caller's trace, as it was noted. */
    Trace trace() {
        return observers == null ? Trace.NONE : Objects.requireNonNullElse(observers.trace, Trace.NONE);
    }

    ReadRequest refreshAhead() {
        return new ReadRequest(view, loader, Purpose.REFRESH_AHEAD, false, false);
    }

    /** Returns where the request goes on after a wait. */
    public CallExecutor call() {
        return call;
    }

    /** Returns the parts of its cache. */
    public LoadServices services() {
        return view.services();
    }

    /** Returns the rules for its values. */
    public EntryRules rules() {
        return view.entries();
    }

    boolean isOnBlockedCallersThread() {
        return blocks && call.isOnCallersThread();
    }
}
