package dev.larder.redis.internal;

import dev.larder.spi.Leases.Value;
import io.lettuce.core.protocol.CommandType;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Reads a value with a plain {@code MGET}, which costs Redis far less than a script and, unlike {@code GET}, takes a hash
 * for nothing. That serves only strings with no tags or sources to check, and anything else then costs one more round
 * trip, so it is tried only in caches where nearly every read finds one. Thread-safe; the scores are guesses, and a lost
 * update does no harm.
 */
final class DirectReads {
    private static final int SCORE_NEEDED = 32;
    private static final int BEST_SCORE = 64;
    private static final int COST_OF_A_MISS = 16;
    private static final int COST_OF_A_DERIVED_VALUE = 10_000;

    // As in shortcuts.lua. The head of an untagged string is its version, its deadline and a zero.
    private static final byte VERSION = 2;
    private static final int HEAD_BYTES = 10;
    private static final int FORMAT_AT = 49;
    private static final byte[] DERIVED = "\0\tderived/1".getBytes(StandardCharsets.US_ASCII);

    private final Router router;
    private final Layout layout;
    private final int[] scores = new int[256];

    DirectReads(Router router, Layout layout) {
        this.router = router;
        this.layout = layout;
    }

    /** Returns null if it is not worth a try. An empty result means that the script must be asked. */
    @Nullable
    CompletableFuture<Optional<Value>> read(String key) {
        int cache = cacheOf(key);
        if (scores[cache] < SCORE_NEEDED) {
            return null;
        }
        Layout.Key entry = layout.entry(key);
        Server server = router.owners.of(entry.partition());
        long now = server.clock.millis();
        if (now == ServerClock.UNKNOWN || !server.isConnected()) {
            return null;
        }
        Request request = Request.plain(CommandType.MGET, entry);
        return router.send(request)
                .handle((reply, failure) -> failure == null && request.attempts == 1
                        ? valueOf(reply.bytes(0), now, cache)
                        : Optional.<Value>empty());
    }

    /** Takes note of what the script found. */
    void observe(String key, Reply reply) {
        int cache = cacheOf(key);
        byte[] value = reply.bytes(0);
        if (reply.size() == 2) {
            reward(cache);
        } else if (value != null && needsACheck(value)) {
            scores[cache] = -COST_OF_A_DERIVED_VALUE;
        } else {
            scores[cache] = Math.max(Math.min(scores[cache], 0), scores[cache] - COST_OF_A_MISS);
        }
    }

    private Optional<Value> valueOf(byte @Nullable [] packed, long now, int cache) {
        if (packed == null || packed.length < HEAD_BYTES || packed[0] != VERSION || packed[HEAD_BYTES - 1] != 0) {
            return Optional.empty();
        }
        long deadline = (long) ByteBuffer.wrap(packed).getDouble(1);
        byte[] value = Arrays.copyOfRange(packed, HEAD_BYTES, packed.length);
        if (deadline <= now || needsACheck(value)) {
            return Optional.empty();
        }
        reward(cache);
        return Optional.of(new Value(value, Duration.ofMillis(deadline - now)));
    }

    /** In a cluster the engine checks the sources of a derived value. */
    private boolean needsACheck(byte[] value) {
        int end = FORMAT_AT + DERIVED.length;
        return !layout.isCluster()
                && value.length >= end
                && Arrays.equals(value, FORMAT_AT, end, DERIVED, 0, DERIVED.length);
    }

    private void reward(int cache) {
        if (scores[cache] < BEST_SCORE) {
            scores[cache]++;
        }
    }

    private int cacheOf(String key) {
        int hash = 0;
        for (int i = key.indexOf(':') + 1; i < key.length() && key.charAt(i) != ':'; i++) {
            hash = 31 * hash + key.charAt(i);
        }
        return Math.floorMod(hash, scores.length);
    }
}
