package dev.larder.core.cache;

import dev.larder.CacheEntry.Source;
import dev.larder.Explanation;
import dev.larder.core.derived.Dependency;
import dev.larder.core.derived.Derivation;
import dev.larder.core.keys.CacheKey;
import dev.larder.core.keys.KeyText;
import dev.larder.core.load.LoadServices;
import dev.larder.core.memory.Entry;
import dev.larder.core.memory.Freshness;
import dev.larder.core.support.CallExecutor;
import dev.larder.core.support.Environment;
import dev.larder.core.support.Log;
import dev.larder.core.tiers.EntryRules;
import dev.larder.core.tiers.StoreTier;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What {@code explain} returns; {@link Explanation} explains the components. */
record KeyExplanation(
        Set<Source> tiers,
        Optional<Duration> age,
        Optional<Duration> remainingLife,
        boolean isStale,
        Set<String> tags,
        List<String> dependencies,
        boolean isLoading)
        implements Explanation {

    static CompletableFuture<Explanation> of(LoadServices services, CacheKey key, EntryRules rules, CallExecutor call) {
        services.gate().ensureOpen();
        return call.then(
                stored(services, key, rules, call),
                stored -> of(services, key, services.memory().peek(key.id()), stored.orElse(null)));
    }

    private static CompletableFuture<Optional<Entry>> stored(
            LoadServices services, CacheKey key, EntryRules rules, CallExecutor call) {
        StoreTier store = services.store();
        if (store == null || !key.isStorable()) {
            return CompletableFuture.completedFuture(Optional.empty());
        }
        StoreTier.Asked asked = store.askingAt(services.freshness().now());
        return call.then(
                store.link().read(List.of(key.requireStoreKey())),
                values -> values.flatMap(found -> found.get(0))
                        .map(value -> store.decode(key, value, rules, asked, false)));
    }

    private static Explanation of(LoadServices services, CacheKey key, @Nullable Entry held, @Nullable Entry stored) {
        Freshness freshness = services.freshness();
        long now = freshness.now();
        boolean loading = services.running().isLoadingKey(key.id());
        Entry inMemory = held != null && now < freshness.freedAt(held) ? held : null;
        Entry entry = inMemory != null && (stored == null || freshness.isFresh(inMemory, now)) ? inMemory : stored;
        if (entry == null) {
            return new KeyExplanation(
                    Set.of(), Optional.empty(), Optional.empty(), false, Set.of(), List.of(), loading);
        }
        Set<Source> tiers = EnumSet.noneOf(Source.class);
        if (inMemory != null) {
            tiers.add(Source.MEMORY);
        }
        if (stored != null) {
            tiers.add(Source.STORE);
        }
        Derivation derivation = entry.extras.derivation();
        long deadline = entry.deadline();
        return new KeyExplanation(
                Collections.unmodifiableSet(tiers),
                Optional.of(Duration.ofNanos(Math.max(0, now - entry.writtenAt()))),
                deadline == Environment.NEVER
                        ? Optional.empty()
                        : Optional.of(Duration.ofNanos(Math.max(0, deadline - now))),
                !freshness.isFresh(entry, now),
                Collections.unmodifiableSet(new TreeSet<>(
                        entry.tags().stream().map(KeyText::readable).toList())),
                derivation == null
                        ? List.of()
                        : derivation.dependencies().stream()
                                .map(Dependency::toString)
                                .toList(),
                loading);
    }

    @Override
    public String toString() {
        List<String> facts = new ArrayList<>();
        facts.add(
                tiers.isEmpty()
                        ? "absent"
                        : "in "
                                + tiers.stream()
                                        .map(tier -> tier.name().toLowerCase(Locale.ROOT))
                                        .collect(Collectors.joining(" and ")));
        age.ifPresent(since -> {
            facts.add(show(since) + " old");
            facts.add(
                    isStale
                            ? "stale"
                            : remainingLife
                                    .map(life -> "expires in " + show(life))
                                    .orElse("never expires"));
        });
        if (!tags.isEmpty()) {
            facts.add("tags " + Log.show(tags));
        }
        if (!dependencies.isEmpty()) {
            facts.add("derived from " + Log.show(dependencies));
        }
        if (isLoading) {
            facts.add("loading");
        }
        return String.join(", ", facts);
    }

    private static String show(Duration time) {
        return time.toSeconds() == 0
                ? time.toMillis() + "ms"
                : Duration.ofSeconds(time.toSeconds()).toString().substring(2).toLowerCase(Locale.ROOT);
    }
}
