package dev.larder.core.store;

import dev.larder.core.keys.Selector;
import dev.larder.core.support.Environment;
import dev.larder.core.support.Futures;
import dev.larder.spi.CacheStore;
import dev.larder.spi.CommandFailedException;
import dev.larder.spi.Feed;
import dev.larder.spi.Leases;
import dev.larder.spi.Marks;
import dev.larder.spi.Tags;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One store as a backend. */
final class SingleStore implements Backend {
    // A commit with more than this can outlast the store timeout, however few its values.
    private static final int MAX_TAGS_AT_ONCE = 2000;
    private static final int MAX_BYTES_AT_ONCE = 8 << 20;

    private final CacheStore opened;
    private final CacheStore store;
    private final String probeScope;
    private final Leases leases;
    private final Optional<Tags> tags;
    private final Watchdog watchdog;
    private final Duration timeout;
    private final Duration leaseTime;
    private final Tokens tokens = new Tokens();

    SingleStore(CacheStore opened, Environment environment) {
        this.opened = opened;
        this.probeScope = environment.namespace() + "::";
        this.store = opened.leases().isPresent() ? opened : new LocalLeases(opened, environment.clock());
        this.leases = store.leases().orElseThrow();
        this.tags = store.tags();
        this.watchdog = new Watchdog(environment.threads(), environment.timeout(), this::readAnyKey);
        this.timeout = environment.timeout();
        this.leaseTime = environment.leaseTime();
    }

    @Override
    public CompletableFuture<List<Optional<Value>>> read(List<String> keys) {
        return ask(keys, leases::read);
    }

    @Override
    public CompletableFuture<List<Claim>> acquire(List<String> keys, Mode mode, String token, Duration leaseTime) {
        return ask(keys, batch -> leases.acquire(batch, mode, token, leaseTime));
    }

    @Override
    public CompletableFuture<List<Boolean>> commit(List<Write> writes) {
        long tagCount = 0;
        long bytes = 0;
        for (Write write : writes) {
            tagCount += write.tags().size();
            bytes += write.bytes().length;
        }
        return tagCount > MAX_TAGS_AT_ONCE || bytes > MAX_BYTES_AT_ONCE
                ? askInSteps(writes, leases::commit)
                : ask(writes, leases::commit);
    }

    @Override
    public CompletableFuture<Void> renew(List<String> keys, String token, Duration leaseTime) {
        return tell(keys, batch -> leases.renew(batch, token, leaseTime));
    }

    @Override
    public CompletableFuture<Void> release(List<String> keys, String token) {
        return tell(keys, batch -> leases.release(batch, token));
    }

    @Override
    public CompletableFuture<Void> extend(String key, Duration ttl) {
        return watchdog.watch(() -> leases.extend(key, ttl));
    }

    @Override
    public Optional<Value> tryRead(String key) {
        return leases.tryRead(key);
    }

    @Override
    public boolean checksSources() {
        return leases.checksSources();
    }

    @Override
    public CompletableFuture<Void> erase(Selector selector) {
        return switch (selector.kind()) {
            case KEYS -> delete(selector.texts());
            case PREFIX, PATTERN -> {
                Predicate<String> matcher = selector.matcher();
                yield walk(
                        selector.scanPrefix(),
                        keys -> delete(keys.stream().filter(matcher).toList()));
            }
            case TAG ->
                tags.isPresent()
                        ? Futures.until(() -> watchdog.watch(
                                        () -> tags.get().invalidate(selector.scope(), selector.text()))
                                .thenApply(last -> Objects.requireNonNull(last, "The store's answer is null")))
                        : walk(selector.scope(), keys -> eraseTagged(keys, selector.text()));
        };
    }

    /** Without an index, any running load may turn out to have the tag, so each loses its lease before the look. */
    private CompletableFuture<Void> eraseTagged(List<String> keys, String tag) {
        String token = tokens.next();
        return acquire(keys, Mode.TAKE_OVER, token, leaseTime)
                .thenCompose(claims -> delete(IntStream.range(0, keys.size())
                        .filter(i -> hasTag(claims.get(i).value(), tag))
                        .mapToObj(keys::get)
                        .toList()))
                .thenCompose(deleted -> release(keys, token));
    }

    // An envelope that this release cannot read may be a newer one's, and have the tag.
    private static boolean hasTag(@Nullable Value value, String tag) {
        return value != null
                && Envelope.parse(value.bytes())
                        .map(envelope -> envelope.tags().contains(tag))
                        .orElse(true);
    }

    private CompletableFuture<Void> delete(List<String> keys) {
        return tell(keys, store::deleteAll);
    }

    private CompletableFuture<Void> walk(String prefix, Function<List<String>, CompletableFuture<Void>> action) {
        AtomicReference<@Nullable String> cursor = new AtomicReference<>();
        return Futures.until(() -> watchdog.watch(() -> store.scan(prefix, cursor.get()))
                .thenCompose(page -> {
                    cursor.set(page.cursor());
                    return action.apply(page.keys().stream().distinct().toList())
                            .thenApply(done -> page.cursor() == null);
                }));
    }

    private <T> CompletableFuture<Void> tell(List<T> items, Function<List<T>, CompletableFuture<Void>> operation) {
        return isOneStep(items) ? watchdog.watch(() -> operation.apply(items)) : tellInSteps(items, operation);
    }

    private <T, R> CompletableFuture<List<R>> ask(
            List<T> items, Function<List<T>, CompletableFuture<List<R>>> operation) {
        return isOneStep(items)
                ? watchdog.watch(() -> operation.apply(items)).thenApply(answers -> oneEach(items, answers))
                : askInSteps(items, operation);
    }

    private static boolean isOneStep(List<?> items) {
        return !items.isEmpty() && items.size() <= Steps.LARGEST;
    }

    private <T> CompletableFuture<Void> tellInSteps(
            List<T> items, Function<List<T>, CompletableFuture<Void>> operation) {
        Steps<T> steps = new Steps<>(items, timeout);
        return items.isEmpty()
                ? Futures.done()
                : Futures.until(() -> watchdog.watch(() -> operation.apply(steps.next(System.nanoTime())))
                        .thenApply(done -> !steps.hasNext()));
    }

    private <T, R> CompletableFuture<List<R>> askInSteps(
            List<T> items, Function<List<T>, CompletableFuture<List<R>>> operation) {
        List<R> results = new ArrayList<>();
        return tellInSteps(items, step -> operation.apply(step).thenAccept(results::addAll))
                .thenApply(done -> oneEach(items, results));
    }

    /** Makes a malformed answer an outage here, where the engine would otherwise stumble over it in mid-step. */
    private static <R> List<R> oneEach(List<?> items, @Nullable List<R> answers) {
        if (answers == null || answers.size() != items.size()) {
            throw new IllegalStateException("The store must give one answer for each of " + items.size() + " keys");
        }
        return List.copyOf(answers); // rejects nulls
    }

    @Override
    public CompletableFuture<Void> eraseCopies(Selector selector) {
        return Futures.done();
    }

    @Override
    public boolean keepsCopies() {
        return false;
    }

    @Override
    public Optional<Feed> feed() {
        return store.feed().map(feed -> new WatchedFeed(feed, watchdog));
    }

    @Override
    public CompletableFuture<Void> probe() {
        return watchdog.watch(this::readAnyKey)
                .thenAccept(answer -> {})
                .exceptionallyCompose(failure -> Futures.unwrap(failure) instanceof CommandFailedException
                        ? Futures.done()
                        : CompletableFuture.failedFuture(failure));
    }

    /** The key differs each time, so that one silent shard cannot pass for the whole store. */
    private CompletableFuture<List<Optional<Value>>> readAnyKey() {
        return leases.read(List.of(probeScope + tokens.next()));
    }

    @Override
    public Optional<Marks> marks() {
        return opened.marks().map(marks -> new WatchedMarks(marks, watchdog));
    }

    @Override
    public Optional<String> writeProblem() {
        return opened.writeProblem();
    }

    /** Fails the operations that are still waiting. */
    void stop() {
        watchdog.close();
    }

    @Override
    public String name() {
        return store.name();
    }

    private record WatchedMarks(Marks marks, Watchdog watchdog) implements Marks {
        @Override
        public long generation() {
            return marks.generation();
        }

        @Override
        public CompletableFuture<Long> advance(String node, long floor, long mark) {
            return watchdog.watch(() -> marks.advance(node, floor, mark));
        }
    }

    private record WatchedFeed(Feed feed, Watchdog watchdog) implements Feed {
        @Override
        public CompletableFuture<Void> publish(String message) {
            return watchdog.watch(() -> feed.publish(message));
        }

        @Override
        public Receiver subscribe(Listener listener) {
            Receiver receiver = feed.subscribe(listener);
            return new Receiver() {
                @Override
                public CompletableFuture<Void> confirm() {
                    return watchdog.watch(receiver::confirm);
                }

                @Override
                public void close() {
                    receiver.close();
                }
            };
        }
    }
}
