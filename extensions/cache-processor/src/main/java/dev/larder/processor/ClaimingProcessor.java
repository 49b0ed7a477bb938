package dev.larder.processor;

import java.util.Set;
import javax.annotation.processing.AbstractProcessor;
import javax.annotation.processing.RoundEnvironment;
import javax.annotation.processing.SupportedAnnotationTypes;
import javax.lang.model.SourceVersion;
import javax.lang.model.element.TypeElement;

/**
 * Claims Larder's annotations, so that {@code -Xlint:processing} is quiet. {@link LarderProcessor} cannot: it listens to
 * all annotations, and would claim them all. Not thread-safe.
 */
@SupportedAnnotationTypes("dev.larder.annotation.*")
public final class ClaimingProcessor extends AbstractProcessor {

    /** Called by the compiler. */
    public ClaimingProcessor() {}

    @Override
    public SourceVersion getSupportedSourceVersion() {
        return SourceVersion.latestSupported();
    }

    @Override
    @SuppressWarnings("DoNotClaimAnnotations") // they are ours, and LarderProcessor has seen them
    public boolean process(Set<? extends TypeElement> annotations, RoundEnvironment round) {
        return true;
    }
}
