package dev.larder.processor;

import com.palantir.javapoet.AnnotationSpec;
import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import javax.annotation.processing.Messager;
import javax.lang.model.element.AnnotationMirror;
import javax.lang.model.element.AnnotationValue;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.element.VariableElement;
import javax.lang.model.type.ArrayType;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;
import javax.tools.Diagnostic;

/**
 * Chooses the annotations that a generated class repeats. Java gives an overriding method none of the overridden one's,
 * so an aspect that selects methods by an annotation would pass over it.
 *
 * <p>Those that must not be repeated are left out, such as {@code Entity}, {@code Configuration} and the constraints of
 * Bean Validation. The class that an aspect reports may be the generated one.
 */
final class CopiedAnnotations {
    /** Those that speak to a compiler or its tools about the one declaration that they stand on. */
    private static final List<String> NEVER = List.of(
            Use.PACKAGE,
            "java.lang.SafeVarargs",
            "java.beans.ConstructorProperties",
            "kotlin.",
            "lombok.",
            "org.jspecify.annotations.NullMarked",
            "org.jspecify.annotations.NullUnmarked");

    /** Tools that check, or generate code for, each declaration that has one of theirs. */
    private static final List<String> OF_TOOLS = List.of("com.google.errorprone.", "dagger.", "io.micronaut.");

    /** Those that would make the generated class a second entity, resource, bean or configuration. */
    private static final List<String> NOT_ON_CLASSES = List.of(
            "java.",
            "javax.",
            "jakarta.",
            "io.quarkus.",
            "org.aspectj.",
            "org.eclipse.microprofile.rest.",
            "org.hibernate.",
            "org.springframework.boot.",
            "org.springframework.context.annotation.");

    private static final String STANDARD_ASPECTS =
            "(javax|jakarta)\\.(annotation\\.security|interceptor|transaction)\\..*";
    private static final String VALIDATION = "(javax|jakarta)\\.validation\\..*";

    private final Owner owner;
    private final Set<String> omissions = new LinkedHashSet<>();
    private boolean copiedDeprecated;

    CopiedAnnotations(Owner owner) {
        this.owner = owner;
    }

    /** Returns the annotations for the counterpart of a class, a method, a constructor or a parameter. */
    List<AnnotationSpec> of(Element source) {
        return source.getAnnotationMirrors().stream()
                .filter(mirror -> isWanted(source, mirror) && canBeWritten(source, mirror))
                .map(this::spec)
                .toList();
    }

    /** Tells whether one of them names something that another processor has yet to generate. */
    boolean isUnresolved(Element source) {
        return source.getAnnotationMirrors().stream()
                .filter(mirror ->
                        isWanted(source, mirror) || Model.nameOf(mirror).startsWith(Use.PACKAGE))
                .flatMap(CopiedAnnotations::values)
                .anyMatch(value ->
                        "<error>".equals(value) || (value instanceof TypeMirror type && Model.isUnresolved(type)));
    }

    boolean copiedDeprecated() {
        return copiedDeprecated;
    }

    void warnOfOmissions(Messager messager) {
        omissions.forEach(omission -> messager.printMessage(Diagnostic.Kind.WARNING, omission, owner.type));
    }

    private static boolean isWanted(Element source, AnnotationMirror mirror) {
        String name = Model.nameOf(mirror);
        if (startsWithAny(name, NEVER)) {
            return false;
        } else if (source.getKind() == ElementKind.CONSTRUCTOR
                || (source.getKind() == ElementKind.PARAMETER
                        && Objects.requireNonNull(source.getEnclosingElement()).getKind() == ElementKind.CONSTRUCTOR)) {
            return true; // a constructor overrides nothing, and is injected in place of the original
        } else if (source instanceof TypeElement
                && startsWithAny(name, NOT_ON_CLASSES)
                && !name.matches(STANDARD_ASPECTS)) {
            return false;
        }
        return name.endsWith(".Nullable")
                || (isKeptAtRunTime(mirror) && !startsWithAny(name, OF_TOOLS) && !isConstraint(mirror));
    }

    private static boolean startsWithAny(String name, List<String> prefixes) {
        return prefixes.stream().anyMatch(name::startsWith);
    }

    private static boolean isKeptAtRunTime(AnnotationMirror mirror) {
        Retention retention = mirror.getAnnotationType().asElement().getAnnotation(Retention.class);
        return retention != null && retention.value() == RetentionPolicy.RUNTIME;
    }

    /** Bean Validation applies those of the overridden method, and forbids an override to declare them again. */
    private static boolean isConstraint(AnnotationMirror mirror) {
        return values(mirror)
                .filter(AnnotationMirror.class::isInstance)
                .map(AnnotationMirror.class::cast)
                .flatMap(CopiedAnnotations::withItsOwn)
                .anyMatch(each -> Model.nameOf(each).matches(VALIDATION));
    }

    /** Returns an annotation and those on its declaration. */
    static Stream<AnnotationMirror> withItsOwn(AnnotationMirror mirror) {
        return Stream.concat(Stream.of(mirror), mirror.getAnnotationType().asElement().getAnnotationMirrors().stream());
    }

    private boolean canBeWritten(Element source, AnnotationMirror mirror) {
        List<Element> named = values(mirror).flatMap(CopiedAnnotations::namedBy).toList();
        for (Element element : named) {
            if (!owner.canName(element)) {
                omissions.add(owner.generated.simpleName() + " cannot repeat @"
                        + mirror.getAnnotationType().asElement().getSimpleName() + " of " + source.getSimpleName()
                        + ", because it has no access to " + element
                        + ", so an aspect may overlook the annotation. Make " + element.getSimpleName()
                        + (element.getModifiers().contains(Modifier.PRIVATE) ? " package-private." : " public."));
                return false;
            }
        }
        copiedDeprecated |= named.stream().anyMatch(owner.model.elements()::isDeprecated);
        return true;
    }

    /** Returns an annotation or a value, and all values inside it. */
    private static Stream<Object> values(Object value) {
        if (value instanceof AnnotationMirror mirror) {
            return Stream.concat(
                    Stream.of(mirror),
                    mirror.getElementValues().values().stream().flatMap(each -> values(each.getValue())));
        }
        return value instanceof List<?> list
                ? list.stream().flatMap(each -> values(((AnnotationValue) each).getValue()))
                : Stream.of(value);
    }

    /** Returns the declarations that the code of a value names, each with those around it. */
    private static Stream<Element> namedBy(Object value) {
        if (value instanceof AnnotationMirror mirror) {
            return Stream.concat(namedBy(mirror.getAnnotationType()), mirror.getElementValues().keySet().stream());
        } else if (value instanceof VariableElement constant) {
            return Stream.concat(namedBy(constant.asType()), Stream.of(constant));
        } else if (value instanceof TypeMirror type && type.getKind() == TypeKind.ARRAY) {
            return namedBy(((ArrayType) type).getComponentType());
        }
        return value instanceof TypeMirror type && type.getKind() == TypeKind.DECLARED
                ? Model.nesting(Model.element(type))
                : Stream.empty();
    }

    /** JavaPoet's own conversion drops an empty array, and so brings the member's default back. */
    private AnnotationSpec spec(AnnotationMirror mirror) {
        AnnotationSpec.Builder spec = AnnotationSpec.builder(ClassName.get(Model.element(mirror.getAnnotationType())));
        mirror.getElementValues()
                .forEach(
                        (member, value) -> spec.addMember(member.getSimpleName().toString(), code(value.getValue())));
        return spec.build();
    }

    private CodeBlock code(Object value) {
        if (value instanceof List<?> list) {
            return CodeBlock.of(
                    "{$L}",
                    Code.list(list.stream()
                            .map(each -> code(((AnnotationValue) each).getValue()))
                            .toList()));
        } else if (value instanceof AnnotationMirror mirror) {
            return CodeBlock.of("$L", spec(mirror));
        } else if (value instanceof VariableElement constant) {
            return CodeBlock.of("$T.$L", constant.asType(), constant.getSimpleName());
        }
        return value instanceof TypeMirror type
                ? CodeBlock.of("$T.class", type)
                : CodeBlock.of("$L", owner.model.elements().getConstantExpression(value));
    }
}
