package dev.larder.jackson;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.TypeToken;
import dev.larder.spi.Codec;
import dev.larder.spi.CodecProvider;
import java.util.ServiceLoader;

final class Codecs {
    private Codecs() {}

    static CodecProvider provider() {
        return ServiceLoader.load(CodecProvider.class).stream()
                .map(ServiceLoader.Provider::get)
                .filter(provider -> provider.name().equals("jackson"))
                .findFirst()
                .orElseThrow();
    }

    @SuppressWarnings("unchecked")
    static <T> Codec<T> codec(TypeToken<T> type) {
        return (Codec<T>) provider().codecFor(type).orElseThrow();
    }

    static <T> Codec<T> codec(Class<T> type) {
        return codec(TypeToken.of(type));
    }

    /** Reads with another codec than wrote, as a second node does. */
    static <T> T copy(TypeToken<T> type, T value) throws Exception {
        return codec(type).decode(codec(type).encode(value));
    }

    static <T> T copy(Class<T> type, T value) throws Exception {
        return copy(TypeToken.of(type), value);
    }

    static <T> String json(Codec<T> codec, T value) throws Exception {
        return new String(codec.encode(value), UTF_8);
    }

    static <T> T read(Codec<T> codec, String json) throws Exception {
        return codec.decode(json.replace('\'', '"').getBytes(UTF_8));
    }
}
