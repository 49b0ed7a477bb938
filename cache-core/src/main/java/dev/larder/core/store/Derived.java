package dev.larder.core.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/**
 * What a cache that tracks dependencies stores in an envelope, in the format that docs/formats.md describes.
 *
 * @param sources all that the value was derived from
 * @param sourcesExpire whether one of them has a deadline
 */
public record Derived(List<Witness> sources, boolean sourcesExpire, Payload value) {
    private static final String FORMAT = "derived/1";
    private static final byte[] FORMAT_BYTES = FORMAT.getBytes(UTF_8);
    private static final int NULL_VALUE = 1;
    private static final int SOURCES_EXPIRE = 2;

    /**
     * One source, as it was when it was read.
     *
     * @param stamp see {@link Envelope#stampOf}
     * @param tags its tags, by which a node that has not read the source knows which messages concern it
     */
    public record Witness(String key, long stamp, Set<String> tags) {}

    /** Returns what goes into the envelope. */
    public Payload toPayload() {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (DataOutputStream out = new DataOutputStream(bytes)) {
            out.writeInt(sources.size());
            for (Witness source : sources) {
                out.writeLong(source.stamp());
                writeText(out, source.key());
            }
            for (Witness source : sources) {
                out.writeChar(source.tags().size());
                for (String tag : new TreeSet<>(source.tags())) {
                    writeText(out, tag);
                }
            }
            out.writeByte((value.bytes() == null ? NULL_VALUE : 0) | (sourcesExpire ? SOURCES_EXPIRE : 0));
            writeText(out, value.format());
            if (value.bytes() != null) {
                out.write(value.bytes());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return new Payload(FORMAT, bytes.toByteArray());
    }

    private static void writeText(DataOutputStream out, String text) throws IOException {
        byte[] bytes = text.getBytes(UTF_8);
        out.writeChar(bytes.length);
        out.write(bytes);
    }

    /** Returns what the envelope holds, or nothing if that is of another format or damaged. */
    public static Optional<Derived> in(Envelope envelope) {
        try {
            return envelope.format().equals(FORMAT) && envelope.payload() != null
                    ? Optional.of(read(ByteBuffer.wrap(envelope.payload())))
                    : Optional.empty();
        } catch (BufferUnderflowException e) {
            return Optional.empty();
        }
    }

    /** Returns the sources that stored bytes list, which are none for most. */
    static List<Witness> sourcesIn(byte[] stored) {
        return Envelope.hasFormat(stored, FORMAT_BYTES)
                ? Envelope.parse(stored)
                        .flatMap(Derived::in)
                        .map(Derived::sources)
                        .orElse(List.of())
                : List.of();
    }

    private static Derived read(ByteBuffer in) {
        List<Witness> sources = new ArrayList<>();
        for (int count = in.getInt(); count > 0; count--) {
            long stamp = in.getLong();
            sources.add(new Witness(Envelope.readText(in), stamp, Set.of()));
        }
        sources.replaceAll(source -> new Witness(source.key(), source.stamp(), readTags(in)));
        int flags = in.get();
        String format = Envelope.readText(in);
        byte[] bytes = (flags & NULL_VALUE) != 0 ? null : Envelope.readBytes(in, in.remaining());
        return new Derived(sources, (flags & SOURCES_EXPIRE) != 0, new Payload(format, bytes));
    }

    private static Set<String> readTags(ByteBuffer in) {
        List<String> tags = new ArrayList<>();
        for (int count = in.getChar(); count > 0; count--) {
            tags.add(Envelope.readText(in));
        }
        return Set.copyOf(tags);
    }
}
