package dev.larder.core.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.Expiry;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * A stored entry, in the format that docs/formats.md describes.
 *
 * @param schemaVersion the cache's schema version
 * @param writer the node that wrote it in the upper half, and in the lower a number that tells its writes apart
 * @param writtenAt when, in milliseconds of the writer's wall clock
 * @param ttl the milliseconds for which it was stored, grace included
 * @param grace the milliseconds at the end of that in which it only stands in for a failed load
 * @param loadMicros how long its load took
 * @param slides whether reads extend its time in the store
 * @param format the codec's format
 * @param tags its tags in their stored form
 * @param payload the codec's bytes, or null for a null value
 */
@SuppressWarnings("ArrayRecordComponent") // a carrier that is never compared
public record Envelope(
        int schemaVersion,
        long writer,
        long writtenAt,
        long ttl,
        long grace,
        long loadMicros,
        boolean slides,
        String format,
        Set<String> tags,
        byte @Nullable [] payload) {

    /** What stands for the stamp of an entry that was never encoded. */
    public static final long NO_STAMP = 0;

    private static final int STAMP_OFFSET = 11;
    private static final int TTL_OFFSET = 23;
    private static final int GRACE_OFFSET = 31;
    private static final int FORMAT_OFFSET = 49;
    private static final byte MAGIC = 'L';
    private static final byte VERSION = 1;
    private static final int NULL_VALUE = 1;
    private static final int SLIDES = 2;
    private static final int FIXED_BYTES = 3 + Integer.BYTES + 5 * Long.BYTES + Short.BYTES + Integer.BYTES;
    private static final long MAX_MILLIS = Expiry.FOREVER.toMillis();

    /** Returns the bytes to store. */
    public byte[] toBytes() {
        List<byte[]> texts = new ArrayList<>();
        texts.add(format.getBytes(UTF_8));
        new TreeSet<>(tags).forEach(tag -> texts.add(tag.getBytes(UTF_8)));
        int size = FIXED_BYTES + (payload == null ? 0 : payload.length);
        for (byte[] text : texts) {
            size += Short.BYTES + text.length;
        }
        byte[] bytes = new byte[size];
        ByteBuffer out = ByteBuffer.wrap(bytes)
                .put(MAGIC)
                .put(VERSION)
                .put((byte) ((payload == null ? NULL_VALUE : 0) | (slides ? SLIDES : 0)))
                .putInt(schemaVersion)
                .putLong(writer)
                .putLong(writtenAt)
                .putLong(ttl)
                .putLong(grace)
                .putLong(loadMicros)
                .putChar((char) tags.size());
        texts.forEach(text -> out.putChar((char) text.length).put(text));
        if (payload != null) {
            out.put(payload);
        }
        out.putInt(checksum(bytes));
        return bytes;
    }

    /** Returns the envelope in the bytes, or nothing if they are damaged or of another version. */
    public static Optional<Envelope> parse(byte[] bytes) {
        ByteBuffer in = ByteBuffer.wrap(bytes);
        if (bytes.length < FIXED_BYTES
                || in.get() != MAGIC
                || in.get() != VERSION
                || in.getInt(bytes.length - Integer.BYTES) != checksum(bytes)) {
            return Optional.empty();
        }
        try {
            return Optional.of(read(in.limit(bytes.length - Integer.BYTES))).filter(Envelope::isPlausible);
        } catch (BufferUnderflowException e) {
            return Optional.empty();
        }
    }

    private static Envelope read(ByteBuffer in) {
        int flags = in.get();
        int schemaVersion = in.getInt();
        long writer = in.getLong();
        long writtenAt = in.getLong();
        long ttl = in.getLong();
        long grace = in.getLong();
        long loadMicros = in.getLong();
        int tagCount = in.getChar();
        String format = readText(in);
        Set<String> tags = tagCount == 0 ? Set.of() : new HashSet<>();
        for (int i = 0; i < tagCount; i++) {
            tags.add(readText(in));
        }
        byte[] payload = (flags & NULL_VALUE) != 0 ? null : readBytes(in, in.remaining());
        return new Envelope(
                schemaVersion,
                writer,
                writtenAt,
                ttl,
                grace,
                loadMicros,
                (flags & SLIDES) != 0,
                format,
                Set.copyOf(tags),
                payload);
    }

    private boolean isPlausible() {
        return ttl > 0
                && ttl <= MAX_MILLIS
                && grace >= 0
                && grace <= ttl
                && loadMicros >= 0
                && writtenAt > Long.MIN_VALUE / 2
                && writtenAt < Long.MAX_VALUE / 2;
    }

    static String readText(ByteBuffer in) {
        return new String(readBytes(in, in.getChar()), UTF_8);
    }

    static byte[] readBytes(ByteBuffer in, int length) {
        byte[] bytes = new byte[length];
        in.get(bytes);
        return bytes;
    }

    private static int checksum(byte[] bytes) {
        CRC32C crc = new CRC32C();
        crc.update(bytes, 0, bytes.length - Integer.BYTES);
        return (int) crc.getValue();
    }

    /** Returns what tells these stored bytes from any that are written later under their key. */
    public static long stampOf(byte[] bytes) {
        ByteBuffer in = ByteBuffer.wrap(bytes);
        return bytes.length < FIXED_BYTES
                ? NO_STAMP
                : ((long) in.getInt(STAMP_OFFSET) << Integer.SIZE)
                        | Integer.toUnsignedLong(in.getInt(bytes.length - Integer.BYTES));
    }

    /** Returns the grace in the bytes of an envelope, without parsing them. */
    static Duration graceOf(byte[] bytes) {
        return Duration.ofMillis(ByteBuffer.wrap(bytes).getLong(GRACE_OFFSET));
    }

    /** Tells the same as {@link #isEternal()} of the bytes of an envelope, without parsing them. */
    static boolean isEternal(byte[] bytes) {
        return ByteBuffer.wrap(bytes).getLong(TTL_OFFSET) == MAX_MILLIS
                && graceOf(bytes).isZero();
    }

    /** Tells, without parsing the bytes, whether they are of a format whose name begins like this. */
    static boolean hasFormat(byte[] bytes, byte[] format) {
        int start = FORMAT_OFFSET + Short.BYTES;
        return bytes.length >= start + format.length
                && Arrays.equals(bytes, start, start + format.length, format, 0, format.length);
    }

    /** Tells whether the entry never expires. */
    public boolean isEternal() {
        return ttl == MAX_MILLIS && grace == 0;
    }

    /** Returns the milliseconds left in the store by the wall clock, for a store that cannot say. */
    long remainingAt(long now) {
        return Math.min(ttl, writtenAt + ttl - now);
    }

    /** Returns this envelope with its time in the store ending at the given wall time. */
    Envelope endingAt(long end) {
        return new Envelope(
                schemaVersion,
                writer,
                writtenAt,
                Math.min(end - writtenAt, MAX_MILLIS),
                grace,
                loadMicros,
                slides,
                format,
                tags,
                payload);
    }
}
