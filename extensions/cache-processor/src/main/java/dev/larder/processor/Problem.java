package dev.larder.processor;

import javax.lang.model.element.AnnotationMirror;
import javax.lang.model.element.AnnotationValue;
import javax.lang.model.element.Element;
import org.jspecify.annotations.Nullable;

/** Something that cannot work, with its cure, and the place to show it. */
@SuppressWarnings("serial")
final class Problem extends RuntimeException {
    final Element element;
    final @Nullable AnnotationMirror annotation;
    final @Nullable AnnotationValue value;

    Problem(Element element, String message) {
        this(element, null, null, message);
    }

    Problem(Element element, @Nullable AnnotationMirror annotation, @Nullable AnnotationValue value, String message) {
        super(message, null, false, false);
        this.element = element;
        this.annotation = annotation;
        this.value = value;
    }
}
