package dev.larder.core.engine;

import dev.larder.CacheEntry.Source;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Turns the reads of several keys into one map. */
final class BulkReads {
    private BulkReads() {}

    static List<Slot> distinctSlots(Engine engine, Iterable<?> keys) {
        engine.gate.ensureOpen();
        Map<Object, Slot> slots = new LinkedHashMap<>();
        for (Object key : keys) {
            slots.computeIfAbsent(engine.keys.idOf(key), id -> engine.slot(key, id));
        }
        return List.copyOf(slots.values());
    }

    /** The first failure, or a cancellation, ends the wait for all keys. */
    static CompletableFuture<Map<Object, @Nullable Object>> combine(
            Engine engine, List<Slot> slots, List<? extends CompletableFuture<@Nullable Object>> reads) {
        CompletableFuture<Map<Object, @Nullable Object>> all = new CompletableFuture<>();
        AtomicInteger left = new AtomicInteger(reads.size() + 1);
        Runnable oneDone = () -> {
            if (left.decrementAndGet() == 0) {
                all.complete(toMap(
                        engine,
                        slots,
                        reads.stream().map(CompletableFuture::join).toList()));
            }
        };
        for (CompletableFuture<@Nullable Object> read : reads) {
            read.whenComplete((value, failure) -> {
                if (failure == null) {
                    oneDone.run();
                } else {
                    all.completeExceptionally(failure);
                }
            });
        }
        oneDone.run();
        all.whenComplete((map, failure) -> {
            if (failure != null) {
                reads.forEach(read -> read.cancel(false));
            }
        });
        return all;
    }

    /** Reads all keys at once with a loader of single keys, which must not need the caller's thread. */
    static CompletableFuture<Map<Object, @Nullable Object>> keyByKey(Request request, List<Slot> slots) {
        Engine engine = request.engine();
        return request.lane()
                .compose(
                        fromStore(request, slots),
                        stored -> {
                            List<Waiter> reads = new ArrayList<>();
                            for (Slot slot : slots) {
                                Waiter answered = stored.get(slot.id());
                                reads.add(
                                        answered != null
                                                ? answered
                                                : engine.reads
                                                        .one(request, slot, engine.memory.table.get(slot.id()))
                                                        .cancellable());
                            }
                            return combine(engine, slots, reads);
                        },
                        true);
    }

    static Map<Object, @Nullable Object> toMap(
            Engine engine, List<Slot> slots, List<? extends @Nullable Object> values) {
        Map<Object, @Nullable Object> map =
                engine.structure.weakKeys() ? new IdentityHashMap<>() : new LinkedHashMap<>();
        for (int i = 0; i < slots.size(); i++) {
            if (values.get(i) != Waiter.ABSENT) {
                map.put(slots.get(i).key(), values.get(i));
            }
        }
        return Collections.unmodifiableMap(map);
    }

    /**
     * For a cache without a bulk loader: answers what the store holds in one round trip, so that only the rest goes key by
     * key. Those are not claimed together, because the loader of one may read another.
     *
     * @return the answered waiters by id
     */
    static CompletableFuture<Map<Object, Waiter>> fromStore(Request request, List<Slot> slots) {
        Engine engine = request.engine();
        long now = engine.environment.now();
        List<Slot> absent = engine.store == null
                ? List.of()
                : slots.stream().filter(slot -> !engine.holds(slot.id(), now)).toList();
        return request.lane().then(engine.lookups.fetch(absent, request.rules(), request.lane()), entries -> {
            Map<Object, Waiter> answered = new HashMap<>();
            entries.forEach((position, entry) -> {
                Slot slot = absent.get(position);
                Waiter waiter = new Waiter(request, slot);
                engine.reads.afterHits(request, List.of(slot), List.of(entry));
                waiter.answer(entry, Source.STORE, false);
                answered.put(slot.id(), waiter);
            });
            return answered;
        });
    }
}
