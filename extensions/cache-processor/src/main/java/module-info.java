import org.jspecify.annotations.NullMarked;

/** Generates the code behind the annotations of {@code dev.larder.annotation}. It has no API. */
@NullMarked
module dev.larder.processor {
    requires com.palantir.javapoet;
    requires dev.larder.api;
    requires java.compiler;

    provides javax.annotation.processing.Processor with
            dev.larder.processor.LarderProcessor,
            dev.larder.processor.ClaimingProcessor;
}
