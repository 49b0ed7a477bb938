package dev.larder.core.tiers;

import dev.larder.CacheException;
import dev.larder.Tiers;
import dev.larder.core.derived.Dependencies;
import dev.larder.core.derived.Derivation;
import dev.larder.core.events.Counter;
import dev.larder.core.events.Statistics;
import dev.larder.core.keys.CacheKey;
import dev.larder.core.memory.Entry;
import dev.larder.core.memory.Extras;
import dev.larder.core.options.SharedSettings;
import dev.larder.core.store.Derived;
import dev.larder.core.store.Envelope;
import dev.larder.core.store.Payload;
import dev.larder.core.store.StoreLink;
import dev.larder.core.support.Environment;
import dev.larder.core.support.Log;
import dev.larder.spi.Codec;
import dev.larder.spi.Leases.Value;
import dev.larder.spi.Leases.Write;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Turns one cache's entries into what its store holds, and back. */
public final class StoreTier {
    private static final long NANOS_PER_MILLI = 1_000_000;

    private final String name;
    private final SharedSettings settings;
    private final Environment environment;
    private final StoreLink link;
    private final Statistics statistics;
    private final ValueWarnings warnings;
    private final Dependencies dependencies;
    private final Log log = new Log();

    /** Creates the tier of a cache that stores its values. */
    public StoreTier(
            String name,
            SharedSettings settings,
            Environment environment,
            StoreLink link,
            Statistics statistics,
            ValueWarnings warnings,
            Dependencies dependencies) {
        this.dependencies = dependencies;
        this.name = name;
        this.settings = settings;
        this.environment = environment;
        this.link = link;
        this.statistics = statistics;
        this.warnings = warnings;
    }

    /** Returns the link to the store. */
    public StoreLink link() {
        return link;
    }

    /** Rounds up, so that no lifetime becomes zero. */
    static long millis(long nanos) {
        return (nanos + NANOS_PER_MILLI - 1) / NANOS_PER_MILLI;
    }

    /** Returns the write of an entry that has a lifetime, or null if it has to stay in memory. */
    public @Nullable Write encode(CacheKey key, Entry entry, EntryRules rules, String token) {
        if (!key.isStorable()) {
            return null;
        }
        byte[] bytes = entry.value() == null ? null : bytesOf(entry.value(), rules);
        if (entry.value() != null && bytes == null) {
            return null;
        }
        Payload payload =
                withSources(entry, new Payload(rules.codec().format(), bytes).deflatedAbove(settings.compressAbove()));
        if (payload == null) {
            return null;
        }
        // An entry that never expires has no use for grace, and one that nearly never does has no room for it.
        long lifetime = millis(Math.min(Environment.FOREVER, entry.deadline() - entry.writtenAt()));
        long ttl = Math.min(millis(Environment.FOREVER), lifetime + millis(Environment.nanos(settings.staleIfError())));
        Envelope envelope = new Envelope(
                settings.schemaVersion(),
                environment.nextWriteId(),
                environment.clock().millis(),
                ttl,
                ttl - lifetime,
                Math.max(0, entry.loadNanos() / 1000),
                rules.slides(),
                payload.format(),
                entry.tags(),
                payload.bytes());
        byte[] stored = envelope.toBytes();
        entry.extras.storedAs(stored);
        return new Write(key.requireStoreKey(), token, stored, Duration.ofMillis(ttl), entry.tags());
    }

    /** Returns null if the entry's sources have changed already, or a reader of the store could not check them. */
    private @Nullable Payload withSources(Entry entry, Payload value) {
        Derivation derivation = entry.extras.derivation();
        if (derivation == null) {
            return settings.tracksDependencies() ? new Derived(List.of(), false, value).toPayload() : value;
        }
        return derivation
                .witnessesIn(link)
                .filter(sources -> !derivation.isOutdated())
                .map(sources -> new Derived(sources, derivation.deadline() != Environment.NEVER, value).toPayload())
                .orElse(null);
    }

    private byte @Nullable [] bytesOf(Object value, EntryRules rules) {
        int limit = settings.maxValueBytes();
        try {
            byte[] payload = Objects.requireNonNull(rules.codec().encode(value, limit), "The codec returned null");
            if (payload.length > limit) {
                throw new CacheException(
                        "It has " + payload.length + " bytes. Raise maxValueBytes from " + limit + " to store it.");
            }
            return payload;
        } catch (Exception | StackOverflowError | LinkageError e) {
            statistics.add(Counter.REJECTED_VALUES);
            String fate = settings.tiers() == Tiers.STORE_ONLY
                    ? "has no memory tier to keep it in"
                    : "keeps it in this node's memory alone";
            warnings.cannot("store", value, e, fate, rules.isStrict());
            return null;
        }
    }

    /**
     * The moment before the store was asked.
     *
     * @param at by the manager's clock
     * @param position in the manager's log of changes
     */
    public record Asked(long at, long position) {}

    /** Returns that moment for a question that is about to be put. */
    public Asked askingAt(long now) {
        return new Asked(now, dependencies.position());
    }

    /** Returns the stored entry, perhaps expired, or null if it is damaged or incompatible. */
    public @Nullable Entry decode(CacheKey key, Value stored, EntryRules rules, Asked asked, boolean countUnreadable) {
        Envelope envelope = Envelope.parse(stored.bytes()).orElse(null);
        Throwable cause = null;
        try {
            Derived content = envelope == null ? null : contentOf(envelope);
            if (envelope != null && content != null) {
                Payload payload = content.value().inflated(settings.maxValueBytes());
                Codec<Object> reader = rules.codec().readerOf(payload.format()).orElse(null);
                byte[] bytes = payload.bytes();
                Object value = reader == null || bytes == null ? null : reader.decode(bytes);
                if (reader != null && rules.canServe(value)) {
                    Entry entry = entryOf(key, value, envelope, content, stored.remaining(), rules, asked);
                    entry.extras.storedAs(stored.bytes());
                    return entry;
                }
            }
        } catch (Exception | StackOverflowError | LinkageError e) {
            cause = e;
        }
        if (countUnreadable) {
            statistics.add(Counter.UNREADABLE_ENTRIES);
            log.warn(
                    "A stored entry of cache \"" + Log.show(name) + "\" is damaged or incompatible, and is loaded anew",
                    cause);
        }
        return null;
    }

    /** A cache that tracks cannot use an entry that was written without, since its sources are unknown. */
    private @Nullable Derived contentOf(Envelope envelope) {
        if (envelope.schemaVersion() != settings.schemaVersion()) {
            return null;
        }
        return settings.tracksDependencies()
                ? Derived.in(envelope).orElse(null)
                : new Derived(List.of(), false, new Payload(envelope.format(), envelope.payload()));
    }

    /** The deadline comes from the time that the store says is left, so the writer's clock does not matter. */
    private Entry entryOf(
            CacheKey key,
            @Nullable Object value,
            Envelope envelope,
            Derived content,
            Duration remaining,
            EntryRules rules,
            Asked asked) {
        long askedAt = asked.at();
        long ttl = envelope.ttl() * NANOS_PER_MILLI;
        long left = Environment.nanos(remaining);
        long age;
        if (envelope.slides()) {
            age = ageByWallClock(envelope); // reads have added to the time left
        } else {
            // Our own clock can be believed about our own entries, which keeps them in step with a fake one.
            age = Math.max(ttl - left, environment.isOwnWrite(envelope.writer()) ? ageByWallClock(envelope) : 0);
            left = ttl - age;
        }
        long deadline = envelope.isEternal() ? Environment.NEVER : askedAt + left - envelope.grace() * NANOS_PER_MILLI;
        // When its sources expire is not stored, only that the entry's own deadline is no later.
        Derivation derivation = content.sources().isEmpty()
                ? null
                : Derivation.stored(
                        dependencies,
                        asked.position(),
                        content.sources(),
                        link,
                        content.sourcesExpire() ? deadline : Environment.NEVER);
        Extras extras = rules.extras(key, value, envelope.tags(), link.currentAt(askedAt), askedAt - age, derivation);
        long loadNanos = TimeUnit.MICROSECONDS.toNanos(envelope.loadMicros());
        return new Entry(key.id(), value, false, askedAt - age, deadline, loadNanos, extras);
    }

    private long ageByWallClock(Envelope envelope) {
        return Environment.nanos(Duration.ofMillis(environment.clock().millis() - envelope.writtenAt()));
    }
}
