package dev.larder.spi;

import dev.larder.Expiry;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The right to fill a key, held by one node at a time. A key has at most one value and one lease, and can have both.
 * Each operation is atomic per key, and results come in the order of the arguments, of which there are at most 1,000.
 * All times run on the store's own clock. A store that loses bookkeeping must refuse commits and miss, never keep an
 * old value. The rules of {@link CacheStore} apply.
 */
public interface Leases {

    /** When {@link #acquire} grants a lease. */
    enum Mode {
        /** If the key has neither a value nor a lease. */
        IF_ABSENT,
        /** If the key has no lease. Its value stays. */
        IF_FREE,
        /** Always, voiding any other lease. The value stays. */
        TAKE_OVER,
        /** Always, voiding any other lease and removing the value. */
        REPLACE
    }

    /**
     * A stored value.
     *
     * @param bytes the value
     * @param remaining the time until it expires
     */
    @SuppressWarnings("ArrayRecordComponent") // a carrier that is never compared, and copies would cost
    record Value(byte[] bytes, Duration remaining) {}

    /**
     * The state of a key after {@link #acquire}. A claim with neither a value nor a holder says that the store cannot
     * serve this one key now, and the engine loads it without a lease.
     *
     * @param value its value, or null
     * @param holder the token of its lease, which is the caller's if that was granted. Null if there is none, and may
     *     be null whenever {@link Mode#IF_ABSENT} finds a value
     */
    record Claim(@Nullable Value value, @Nullable String holder) {}

    /**
     * A value to commit.
     *
     * @param key the key
     * @param token the token of the lease
     * @param bytes the value
     * @param ttl its lifetime, from a millisecond to {@link Expiry#FOREVER}
     * @param tags its tags: any well-formed text without control characters or braces
     */
    @SuppressWarnings("ArrayRecordComponent") // a carrier that is never compared, and copies would cost
    record Write(String key, String token, byte[] bytes, Duration ttl, Set<String> tags) {}

    /** Returns the values of the keys, and changes no lease. */
    CompletableFuture<List<Optional<Value>>> read(List<String> keys);

    /**
     * Returns the value of each key and grants leases as the mode says, in one round trip.
     *
     * @param token names the leases: up to 64 letters, digits and dashes, never used in an earlier grant of these keys
     * @param leaseTime how long they last unless renewed
     */
    CompletableFuture<List<Claim>> acquire(List<String> keys, Mode mode, String token, Duration leaseTime);

    /**
     * Stores each value whose token still holds the lease, and tells which it stored. A store with {@link Tags} also
     * refuses a value if one of its tags was invalidated since the lease was granted, or if it cannot tell. The token's
     * lease ends either way.
     */
    CompletableFuture<List<Boolean>> commit(List<Write> writes);

    /** Makes the leases that the token still holds last this long from now. */
    CompletableFuture<Void> renew(List<String> keys, String token, Duration leaseTime);

    /** Ends the leases that the token still holds, and leaves values alone. */
    CompletableFuture<Void> release(List<String> keys, String token);

    /** Makes the key's value, if it has one, last at least this long from now. */
    CompletableFuture<Void> extend(String key, Duration ttl);

    /**
     * A shortcut for a store on this machine: returns the value on the calling thread, which is about to block anyway.
     * It must not wait for a lock or the network. Nothing means only that the engine asks in the usual way.
     */
    default Optional<Value> tryRead(String key) {
        return Optional.empty();
    }

    /**
     * Tells whether {@link #read} and {@link #acquire} check the sources of a derived entry, as docs/formats.md describes,
     * treat an outdated one as absent, and give it no more time than its sources have. Otherwise the engine checks them
     * with a second read.
     */
    default boolean checksSources() {
        return false;
    }
}
