package dev.larder.core.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.DataFormatException;
import java.util.zip.Deflater;
import java.util.zip.Inflater;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a value, with the name of their format.
 *
 * @param bytes null for a null value
 */
@SuppressWarnings("ArrayRecordComponent") // a carrier that is never compared
public record Payload(String format, byte @Nullable [] bytes) {
    private static final String DEFLATED = "deflate/1";

    /** Returns this payload compressed, as docs/formats.md describes, if it has more than this many bytes and shrinks. */
    public Payload deflatedAbove(int threshold) {
        if (threshold == 0 || bytes == null || bytes.length <= threshold) {
            return this;
        }
        byte[] name = format.getBytes(UTF_8);
        ByteBuffer out = ByteBuffer.allocate(Math.max(bytes.length, Integer.BYTES + Short.BYTES + name.length))
                .putInt(bytes.length)
                .putChar((char) name.length)
                .put(name);
        Deflater deflater = new Deflater(Deflater.BEST_SPEED);
        try {
            deflater.setInput(bytes);
            deflater.finish();
            while (!deflater.finished() && out.hasRemaining()) {
                deflater.deflate(out);
            }
            return deflater.finished() ? new Payload(DEFLATED, Arrays.copyOf(out.array(), out.position())) : this;
        } finally {
            deflater.end();
        }
    }

    /** Undoes {@link #deflatedAbove}. It allocates nothing for a value of more bytes than the limit. */
    public Payload inflated(int limit) throws DataFormatException {
        if (bytes == null || !format.equals(DEFLATED)) {
            return this;
        }
        ByteBuffer in = ByteBuffer.wrap(bytes);
        int size = in.getInt();
        if (size < 0 || size > limit) {
            throw new DataFormatException("It unpacks to " + Integer.toUnsignedString(size)
                    + " bytes. Raise maxValueBytes from " + limit + " to read it.");
        }
        String wrapped = Envelope.readText(in);
        byte[] value = new byte[size];
        Inflater inflater = new Inflater();
        try {
            inflater.setInput(in);
            if (inflater.inflate(value) != size || inflater.inflate(new byte[1]) != 0 || !inflater.finished()) {
                throw new DataFormatException("It does not unpack to the " + size + " bytes that it states");
            }
            return new Payload(wrapped, value);
        } finally {
            inflater.end();
        }
    }
}
