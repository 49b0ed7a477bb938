import org.jspecify.annotations.NullMarked;

/** The engine. Start at {@link dev.larder.core.Larder}. */
@NullMarked
module dev.larder.core {
    requires transitive dev.larder.api;
    requires com.github.benmanes.caffeine;
    requires jdk.unsupported;
    requires static java.sql;

    exports dev.larder.core;

    uses dev.larder.spi.CodecProvider;
    uses dev.larder.spi.EvictionProvider;
    uses dev.larder.spi.ExpiryProvider;
    uses dev.larder.spi.KeyAdapter;
    uses dev.larder.spi.KeyStrategy;
    uses dev.larder.spi.StoreProvider;

    provides dev.larder.spi.CodecProvider with
            dev.larder.core.providers.BasicCodecs;
    provides dev.larder.spi.EvictionProvider with
            dev.larder.core.eviction.Adaptive,
            dev.larder.core.eviction.TinyLfu,
            dev.larder.core.eviction.Lru;
    provides dev.larder.spi.ExpiryProvider with
            dev.larder.core.providers.Expiries.Fixed,
            dev.larder.core.providers.Expiries.Sliding;
    provides dev.larder.spi.KeyStrategy with
            dev.larder.core.keys.KeyStrategies.Plain,
            dev.larder.core.keys.KeyStrategies.HashedParts,
            dev.larder.core.keys.KeyStrategies.Hashed;
}
