package dev.larder.core.store;

import dev.larder.core.keys.Selector;
import dev.larder.core.support.Futures;
import dev.larder.spi.Feed;
import dev.larder.spi.Marks;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Two backends in a row. The far one decides who loads; the near one keeps copies. A copy is fenced like a load: by a
 * near lease taken before the far one is read, which an erase, going from far to near, voids.
 */
record Chain(Backend near, Backend far, boolean readsNear) implements Backend {

    @Override
    public Backend ignoringCopies() {
        return keepsCopies() ? new Chain(near, far.ignoringCopies(), false) : this;
    }

    @Override
    public CompletableFuture<List<Optional<Value>>> read(List<String> keys) {
        if (!readsNear) {
            return far.read(keys);
        }
        return near.read(keys).thenCompose(copies -> {
            List<Integer> missing = indexes(keys, i -> copies.get(i).isEmpty());
            return far.read(pick(keys, missing)).thenApply(found -> merge(copies, missing, found));
        });
    }

    @Override
    public CompletableFuture<List<Claim>> acquire(List<String> keys, Mode mode, String token, Duration leaseTime) {
        // In any other mode the caller has no use for the copy.
        Mode nearMode = mode == Mode.IF_ABSENT && readsNear ? mode : Mode.REPLACE;
        return near.acquire(keys, nearMode, token, leaseTime).thenCompose(copies -> {
            List<Integer> missing = indexes(keys, i -> copies.get(i).value() == null);
            List<String> asked = pick(keys, missing);
            return far.acquire(asked, mode, token, leaseTime)
                    .thenCompose(claims ->
                            settleNear(asked, claims, token).thenApply(done -> merge(copies, missing, claims)));
        });
    }

    /** Keeps a near lease only beside a far one; the others end in a copy or are released. */
    private CompletableFuture<Void> settleNear(List<String> keys, List<Claim> claims, String token) {
        List<Write> copies = new ArrayList<>();
        List<String> unused = new ArrayList<>();
        for (int i : indexes(keys, i -> !token.equals(claims.get(i).holder()))) {
            Value value = claims.get(i).value();
            Optional<Envelope> envelope = value == null ? Optional.empty() : Envelope.parse(value.bytes());
            if (value != null && envelope.isPresent() && value.remaining().toMillis() > 0) {
                copies.add(new Write(
                        keys.get(i),
                        token,
                        value.bytes(),
                        value.remaining(),
                        envelope.get().tags()));
            } else {
                unused.add(keys.get(i));
            }
        }
        return CompletableFuture.allOf(near.commit(copies), near.release(unused, token));
    }

    @Override
    public CompletableFuture<List<Boolean>> commit(List<Write> writes) {
        return far.commit(writes).thenCompose(stored -> {
            List<Integer> accepted = indexes(writes, stored::get);
            return near.commit(pick(writes, accepted)).thenCompose(copied -> {
                // Where the new value did not reach the near store, an older copy may have.
                List<Boolean> both = merge(stored, accepted, copied);
                List<String> doubtful = pick(writes, indexes(writes, i -> !both.get(i))).stream()
                        .map(Write::key)
                        .toList();
                return near.erase(new Selector(Selector.Kind.KEYS, "", doubtful))
                        .thenApply(erased -> stored);
            });
        });
    }

    @Override
    public CompletableFuture<Void> renew(List<String> keys, String token, Duration leaseTime) {
        return CompletableFuture.allOf(far.renew(keys, token, leaseTime), near.renew(keys, token, leaseTime));
    }

    @Override
    public CompletableFuture<Void> release(List<String> keys, String token) {
        return CompletableFuture.allOf(far.release(keys, token), near.release(keys, token));
    }

    @Override
    public CompletableFuture<Void> extend(String key, Duration ttl) {
        return CompletableFuture.allOf(far.extend(key, ttl), near.extend(key, ttl));
    }

    @Override
    public Optional<Value> tryRead(String key) {
        return readsNear ? near.tryRead(key) : Optional.empty();
    }

    /** A value can come from either store. */
    @Override
    public boolean checksSources() {
        return near.checksSources() && far.checksSources();
    }

    @Override
    public CompletableFuture<Void> erase(Selector selector) {
        return far.erase(selector).thenCompose(erased -> near.erase(selector));
    }

    @Override
    public CompletableFuture<Void> eraseCopies(Selector selector) {
        return keepsCopies() ? far.eraseCopies(selector).thenCompose(erased -> near.erase(selector)) : Futures.done();
    }

    @Override
    public boolean keepsCopies() {
        return far.feed().isPresent();
    }

    @Override
    public Optional<Feed> feed() {
        return far.feed().or(near::feed);
    }

    @Override
    public CompletableFuture<Void> probe() {
        return CompletableFuture.allOf(near.probe(), far.probe());
    }

    @Override
    public Optional<Marks> marks() {
        return near.marks()
                .map(first -> far.marks()
                        .<Marks>map(second -> new BothMarks(first, second))
                        .orElse(first))
                .or(far::marks);
    }

    private record BothMarks(Marks near, Marks far) implements Marks {
        @Override
        public long generation() {
            return near.generation() + far.generation();
        }

        @Override
        public CompletableFuture<Long> advance(String node, long floor, long mark) {
            return near.advance(node, floor, mark).thenCombine(far.advance(node, floor, mark), Math::min);
        }
    }

    @Override
    public Optional<String> writeProblem() {
        return far.writeProblem().or(near::writeProblem);
    }

    @Override
    public String name() {
        return near.name() + " -> " + far.name();
    }

    private static List<Integer> indexes(List<?> items, IntPredicate test) {
        return IntStream.range(0, items.size()).filter(test).boxed().toList();
    }

    private static <T> List<T> pick(List<T> items, List<Integer> indexes) {
        return indexes.stream().map(items::get).toList();
    }

    private static <T> List<T> merge(List<T> items, List<Integer> indexes, List<T> replacements) {
        List<T> merged = new ArrayList<>(items);
        for (int i = 0; i < indexes.size(); i++) {
            merged.set(indexes.get(i), replacements.get(i));
        }
        return merged;
    }
}
