package dev.larder.processor;

import com.palantir.javapoet.ClassName;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import javax.lang.model.element.AnnotationValue;
import javax.lang.model.element.Element;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.util.ElementFilter;

/** A class or interface with annotated methods. */
final class Owner {
    final Model model;
    final TypeElement type;
    final ClassName generated;
    final List<Member> members;

    Owner(Model model, TypeElement type) {
        this.model = model;
        this.type = type;
        this.generated = Hierarchy.generatedName(type);
        this.members = Hierarchy.members(model, type);
    }

    boolean isInterface() {
        return type.getKind().isInterface();
    }

    boolean isAbstractClass() {
        return !isInterface() && type.getModifiers().contains(Modifier.ABSTRACT);
    }

    /** Returns the type and those around it. */
    Stream<Element> nesting() {
        return Stream.<Element>iterate(type, each -> each instanceof TypeElement, Element::getEnclosingElement);
    }

    List<Member> annotated() {
        return members.stream().filter(member -> !member.uses().isEmpty()).toList();
    }

    /** Returns the methods that the generated class has to write. */
    List<Member> overridden() {
        return isInterface()
                ? members.stream()
                        .filter(member -> !member.is(Modifier.STATIC) && !member.is(Modifier.PRIVATE))
                        .toList()
                : annotated();
    }

    List<ExecutableElement> constructors() {
        return ElementFilter.constructorsIn(type.getEnclosedElements()).stream()
                .filter(constructor -> !constructor.getModifiers().contains(Modifier.PRIVATE))
                .toList();
    }

    /** Returns the types in the signatures that the generated class repeats. */
    Stream<TypeMirror> mentionedTypes() {
        return Stream.concat(
                overridden().stream().flatMap(Member::mentionedTypes),
                constructors().stream()
                        .flatMap(each -> each.getParameters().stream())
                        .map(Element::asType));
    }

    boolean isUnresolved() {
        return Hierarchy.isUnresolved(type)
                || mentionedTypes().anyMatch(each -> Model.mentions(each, part -> part.getKind() == TypeKind.ERROR))
                || annotated().stream()
                        .flatMap(member -> member.uses().stream())
                        .flatMap(use -> use.given().values().stream())
                        .anyMatch(Owner::isUnresolved);
    }

    private static boolean isUnresolved(AnnotationValue value) {
        return value.getValue() instanceof List<?> list
                ? list.stream().anyMatch(each -> isUnresolved((AnnotationValue) each))
                : "<error>".equals(value.getValue());
    }

    boolean encloses(Element element) {
        return Stream.iterate(element, Objects::nonNull, Element::getEnclosingElement)
                .anyMatch(type::equals);
    }

    /** Tells whether the generated class can use a member, of itself or of another object. */
    boolean canReach(Element member, boolean ofItself) {
        Set<Modifier> modifiers = member.getModifiers();
        return modifiers.contains(Modifier.PUBLIC)
                || (ofItself && modifiers.contains(Modifier.PROTECTED))
                || (!modifiers.contains(Modifier.PRIVATE)
                        && model.elements()
                                .getPackageOf(member)
                                .equals(model.elements().getPackageOf(type)));
    }
}
