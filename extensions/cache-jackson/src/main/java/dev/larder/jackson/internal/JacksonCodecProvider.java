package dev.larder.jackson.internal;

import dev.larder.TypeToken;
import dev.larder.spi.Codec;
import dev.larder.spi.CodecProvider;
import java.util.Optional;
import java.util.ServiceLoader;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.StreamWriteConstraints;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.databind.MapperFeature;
import tools.jackson.databind.json.JsonMapper;

/** Takes every type that no other provider wants. Thread-safe. */
public final class JacksonCodecProvider implements CodecProvider {
    private static final int MAX_NESTING = 500;

    /** For {@link ServiceLoader}. */
    public JacksonCodecProvider() {}

    @Override
    public String name() {
        return "jackson";
    }

    @Override
    public int priority() {
        return -100;
    }

    @Override
    public Optional<Codec<?>> codecFor(TypeToken<?> type) {
        JsonMapper.Builder mapper = JsonMapper.builder(factory())
                .enable(MapperFeature.ALLOW_FINAL_FIELDS_AS_MUTATORS)
                .enable(MapperFeature.INFER_RECORD_GETTERS_FROM_COMPONENTS_ONLY);
        return Optional.of(new JsonCodec<>(mapper, type));
    }

    // The cache's maxValueBytes bounds all lengths, so Jackson's own bounds would only turn away good values.
    private static JsonFactory factory() {
        return JsonFactory.builder()
                .disable(JsonFactory.Feature.FAIL_ON_SYMBOL_HASH_OVERFLOW)
                .streamWriteConstraints(StreamWriteConstraints.builder()
                        .maxNestingDepth(MAX_NESTING)
                        .build())
                .streamReadConstraints(StreamReadConstraints.builder()
                        .maxNestingDepth(MAX_NESTING)
                        .maxStringLength(Integer.MAX_VALUE)
                        .maxNameLength(Integer.MAX_VALUE)
                        .maxNumberLength(Integer.MAX_VALUE)
                        .maxDocumentLength(-1)
                        .maxTokenCount(-1)
                        .build())
                .build();
    }
}
