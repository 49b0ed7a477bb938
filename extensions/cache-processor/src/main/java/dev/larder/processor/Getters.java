package dev.larder.processor;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.lang.model.element.Element;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.VariableElement;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.ExecutableType;
import javax.lang.model.type.IntersectionType;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.type.TypeVariable;
import javax.lang.model.util.ElementFilter;

/** Finds the steps that a path can take from a value. */
final class Getters {
    private static final Pattern GETTER = Pattern.compile("(?:get|is)(\\p{Lu})(.*)");

    private Getters() {}

    /** Returns the properties by name. An accessor goes before a getter, and that before a field. */
    static Map<String, Value> of(Owner owner, Value value, boolean ofItself) {
        Model model = owner.model;
        Map<String, Value> properties = new TreeMap<>();
        for (DeclaredType type : bounds(value.type())) {
            List<Element> members = model.elements().getAllMembers(Model.element(type)).stream()
                    .filter(member -> owner.canReach(member, ofItself)
                            && !member.getModifiers().contains(Modifier.STATIC)
                            && !model.type(Object.class).asElement().equals(member.getEnclosingElement()))
                    .collect(Collectors.toList());
            for (ExecutableElement method : ElementFilter.methodsIn(members)) {
                TypeMirror returned = ((ExecutableType) model.types().asMemberOf(type, method)).getReturnType();
                if (method.getParameters().isEmpty()
                        && returned.getKind() != TypeKind.VOID
                        && !model.throwsChecked(method)) {
                    String name = method.getSimpleName().toString();
                    Value read = new Value(
                            Code.of("$L.$L()", value.code(), name),
                            model.bound(returned),
                            Model.isNullable(method, method.getReturnType()));
                    properties.put(name, read);
                    Matcher getter = GETTER.matcher(name);
                    if (getter.matches()) {
                        properties.putIfAbsent(getter.group(1).toLowerCase(Locale.ROOT) + getter.group(2), read);
                    }
                }
            }
            for (VariableElement field : ElementFilter.fieldsIn(members)) {
                properties.putIfAbsent(
                        field.getSimpleName().toString(),
                        new Value(
                                Code.of("$L.$L", value.code(), field.getSimpleName()),
                                model.bound(model.types().asMemberOf(type, field)),
                                Model.isNullable(field, field.asType())));
            }
        }
        return properties;
    }

    private static List<DeclaredType> bounds(TypeMirror type) {
        return switch (type.getKind()) {
            case DECLARED -> List.of((DeclaredType) type);
            case TYPEVAR -> bounds(((TypeVariable) type).getUpperBound());
            case INTERSECTION ->
                ((IntersectionType) type)
                        .getBounds().stream()
                                .flatMap(each -> bounds(each).stream())
                                .toList();
            default -> List.of();
        };
    }
}
