package dev.larder.micrometer;

import dev.larder.Subscription;
import dev.larder.spi.Tracer;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Reports loads and store calls as Micrometer observations, which a tracing handler turns into spans under the caller's
 * trace. A hit of memory does not reach it. No span holds a value, and none a key unless {@link #withKeys} says so.
 * Immutable.
 *
 * <pre>{@code
 * Larder.builder().tracer(new LarderTracer(observations)).build();
 * }</pre>
 */
public final class LarderTracer implements Tracer {
    private static final int MAX_KEYS = 10;
    private static final int MAX_KEY_LENGTH = 200;

    private final ObservationRegistry registry;
    private final boolean showsKeys;

    /** Creates a tracer that reports to this registry. */
    public LarderTracer(ObservationRegistry registry) {
        this(Objects.requireNonNull(registry, "registry"), false);
    }

    private LarderTracer(ObservationRegistry registry, boolean showsKeys) {
        this.registry = registry;
        this.showsKeys = showsKeys;
    }

    /** Returns a tracer whose spans also hold the keys, and the messages of exceptions, which often name a key. */
    public LarderTracer withKeys() {
        return new LarderTracer(registry, true);
    }

    @Override
    public Caller caller() {
        Observation parent = registry.getCurrentObservation();
        return (operation, cacheName, keys) -> start(parent, operation, cacheName, keys);
    }

    private Span start(@Nullable Observation parent, String operation, String cacheName, List<Object> keys) {
        Observation observation = Observation.createNotStarted("larder." + operation, registry);
        if (!observation.isNoop()) {
            observation
                    .parentObservation(parent)
                    .contextualName(cacheName.isEmpty() ? operation : operation + " " + cacheName)
                    .lowCardinalityKeyValue("cache", cacheName);
            if (!keys.isEmpty()) {
                observation.highCardinalityKeyValue("cache.key.count", Integer.toString(keys.size()));
                if (showsKeys) {
                    observation.highCardinalityKeyValue("cache.keys", show(keys));
                }
            }
            startBelow(parent, observation);
        }
        return new ObservedSpan(observation, showsKeys);
    }

    /** Micrometer prefers the thread's span to that of the parent, and this thread may be serving another caller. */
    private void startBelow(@Nullable Observation parent, Observation observation) {
        if (parent == null || parent.equals(registry.getCurrentObservation())) {
            observation.start();
        } else {
            parent.scoped(() -> {
                observation.start();
            });
        }
    }

    private static String show(List<Object> keys) {
        return keys.stream()
                .limit(MAX_KEYS)
                .map(String::valueOf)
                .map(key -> key.length() <= MAX_KEY_LENGTH ? key : key.substring(0, MAX_KEY_LENGTH) + "...")
                .collect(Collectors.joining(", ", "", keys.size() > MAX_KEYS ? ", ..." : ""));
    }

    private record ObservedSpan(Observation observation, boolean showsMessages) implements Span {
        @Override
        public Subscription enter() {
            Observation.Scope scope = observation.openScope();
            return scope::close;
        }

        @Override
        public void end(@Nullable Throwable failure) {
            if (failure != null) {
                observation.error(showsMessages ? failure : new Failure(failure));
            }
            observation.stop();
        }
    }

    /** Stands in for an exception, with its class and stack but without its message and causes. */
    private static final class Failure extends Exception {
        private static final long serialVersionUID = 1;

        Failure(Throwable original) {
            super(original.getClass().getName());
            setStackTrace(original.getStackTrace());
        }
    }
}
