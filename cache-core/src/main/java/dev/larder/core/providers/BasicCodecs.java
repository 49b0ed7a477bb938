package dev.larder.core.providers;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.CacheException;
import dev.larder.TypeToken;
import dev.larder.spi.Codec;
import dev.larder.spi.CodecProvider;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** Byte arrays as they are, and strings and primitives as their UTF-8 text. */
public final class BasicCodecs implements CodecProvider {
    private final Map<Class<?>, Codec<?>> codecs = Map.of(
            byte[].class, new Bytes(),
            String.class, new Text<>("string", text -> text),
            Long.class, new Text<>("long", Long::valueOf),
            Integer.class, new Text<>("int", Integer::valueOf),
            Short.class, new Text<>("short", Short::valueOf),
            Byte.class, new Text<>("byte", Byte::valueOf),
            Double.class, new Text<>("double", Double::valueOf),
            Float.class, new Text<>("float", Float::valueOf),
            Boolean.class, new Text<>("boolean", Boolean::valueOf),
            Character.class, new Text<>("char", text -> text.charAt(0)));

    @Override
    public String name() {
        return "basic";
    }

    @Override
    public int priority() {
        return 100;
    }

    @Override
    public Optional<Codec<?>> codecFor(TypeToken<?> type) {
        return Optional.ofNullable(codecs.get(type.rawType()));
    }

    private static void requireRoom(int leastBytes, int maxBytes) {
        if (leastBytes > maxBytes) {
            throw new CacheException(
                    "It has " + leastBytes + " bytes or more. Raise maxValueBytes from " + maxBytes + " to store it.");
        }
    }

    private record Text<T>(String format, Function<String, T> parser) implements Codec<T> {
        @Override
        public byte[] encode(T value) throws CharacterCodingException {
            // Unlike getBytes, an encoder fails on half a surrogate pair instead of storing a question mark.
            ByteBuffer encoded =
                    UTF_8.newEncoder().encode(CharBuffer.wrap(value.toString().toCharArray()));
            byte[] bytes = new byte[encoded.remaining()];
            encoded.get(bytes);
            return bytes;
        }

        @Override
        public byte[] encode(T value, int maxBytes) throws CharacterCodingException {
            requireRoom(value.toString().length(), maxBytes);
            return encode(value);
        }

        @Override
        public T decode(byte[] bytes) {
            return parser.apply(new String(bytes, UTF_8));
        }
    }

    private static final class Bytes implements Codec<byte[]> {
        @Override
        public String format() {
            return "bytes";
        }

        @Override
        public byte[] encode(byte[] value) {
            return value.clone();
        }

        @Override
        public byte[] encode(byte[] value, int maxBytes) {
            requireRoom(value.length, maxBytes);
            return encode(value);
        }

        @Override
        public byte[] decode(byte[] bytes) {
            return bytes;
        }
    }
}
