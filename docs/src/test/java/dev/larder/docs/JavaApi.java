package dev.larder.docs;

import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedArrayType;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.AnnotatedParameterizedType;
import java.lang.reflect.AnnotatedType;
import java.lang.reflect.AnnotatedWildcardType;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.TypeVariable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Lists what a Java class shows to other packages, with generics, nullness, constants and annotation defaults. */
final class JavaApi {
    private static final int SHOWN = Modifier.PROTECTED | Modifier.STATIC | Modifier.FINAL | Modifier.ABSTRACT;

    private JavaApi() {}

    /** Returns the declaration and then its members by name, or nothing if the class is hidden. */
    static List<String> of(Class<?> type) throws IllegalAccessException {
        if (!isVisible(type)) {
            return List.of();
        }
        Map<String, String> members = new TreeMap<>();
        // Callers also see what a class inherits from a hidden one.
        for (Class<?> owner : withHiddenSupertypes(type).toList()) {
            for (Field field : visible(owner.getDeclaredFields())) {
                members.putIfAbsent("0" + field.getName(), field(field));
            }
            for (Method method : visible(owner.getDeclaredMethods())) {
                members.putIfAbsent("2" + method.getName() + parameters(method), method(method));
            }
        }
        for (Executable constructor : visible(type.getDeclaredConstructors())) {
            members.put("1" + parameters(constructor), executable(constructor, type.getSimpleName()));
        }
        return Stream.concat(Stream.of(declaration(type)), members.values().stream())
                .toList();
    }

    private static String declaration(Class<?> type) {
        String kind = type.isAnnotation()
                ? "@interface"
                : type.isInterface() ? "interface" : type.isEnum() ? "enum" : type.isRecord() ? "record" : "class";
        Stream<AnnotatedType> supertypes = Stream.concat(
                Stream.ofNullable(type.getAnnotatedSuperclass()), Stream.of(type.getAnnotatedInterfaces()));
        return annotations(type)
                + (kind.equals("class") ? modifiers(type.getModifiers()) : "")
                + (type.isSealed() && !type.isEnum() ? "sealed " : "")
                + kind + " " + type.getCanonicalName() + variables(type.getTypeParameters())
                + list(
                        " : ",
                        supertypes.map(JavaApi::type).filter(name -> !name.matches("Object|Record|Annotation|Enum<.*")),
                        ", ",
                        "");
    }

    private static String field(Field field) throws IllegalAccessException {
        if (field.isEnumConstant()) {
            return field.getName();
        }
        boolean constant = Modifier.isStatic(field.getModifiers())
                && (field.getType().isPrimitive() || field.getType() == String.class)
                && field.trySetAccessible();
        return modifiers(field.getModifiers()) + type(field.getAnnotatedType()) + " " + field.getName()
                + (constant ? " = " + value(field.get(null)) : "");
    }

    private static String method(Method method) {
        Object fallback = method.getDefaultValue();
        return (method.isDefault() ? "default " : "")
                + executable(method, type(method.getAnnotatedReturnType()) + " " + method.getName())
                + (fallback == null ? "" : " default " + value(fallback));
    }

    private static String executable(Executable executable, String name) {
        int implied = executable.getDeclaringClass().isInterface() ? Modifier.ABSTRACT : 0;
        return (executable.isAnnotationPresent(Deprecated.class) ? "@Deprecated " : "")
                + modifiers(executable.getModifiers() & ~implied)
                + (variables(executable.getTypeParameters()) + " " + name).strip()
                + parameters(executable)
                + list(
                        " throws ",
                        Stream.of(executable.getAnnotatedExceptionTypes()).map(JavaApi::type),
                        ", ",
                        "");
    }

    private static String parameters(Executable executable) {
        String types =
                list("", Stream.of(executable.getAnnotatedParameterTypes()).map(JavaApi::type), ", ", "");
        return "(" + (executable.isVarArgs() ? types.replaceAll("\\[]$", "...") : types) + ")";
    }

    private static String variables(TypeVariable<?>[] variables) {
        return list(
                "<",
                Stream.of(variables).map(each -> each.getName() + bounds(" extends ", each.getAnnotatedBounds())),
                ", ",
                ">");
    }

    private static String bounds(String keyword, AnnotatedType[] bounds) {
        return list(keyword, Stream.of(bounds).map(JavaApi::type).filter(name -> !name.equals("Object")), " & ", "");
    }

    private static String type(AnnotatedType type) {
        String nullness = type.isAnnotationPresent(Nullable.class) ? "@Nullable " : "";
        if (type instanceof AnnotatedArrayType array) {
            return type(array.getAnnotatedGenericComponentType()) + (nullness.isEmpty() ? "" : " " + nullness) + "[]";
        }
        if (type instanceof AnnotatedWildcardType wildcard) {
            return "?" + bounds(" extends ", wildcard.getAnnotatedUpperBounds())
                    + bounds(" super ", wildcard.getAnnotatedLowerBounds());
        }
        if (type instanceof AnnotatedParameterizedType generic) {
            return nullness
                    + shorten(((ParameterizedType) type.getType()).getRawType().getTypeName())
                    + list(
                            "<",
                            Stream.of(generic.getAnnotatedActualTypeArguments()).map(JavaApi::type),
                            ", ",
                            ">");
        }
        return nullness + shorten(type.getType().getTypeName());
    }

    /** Only the types of other libraries keep their package. */
    static String shorten(String name) {
        return name.replaceAll("^(java|kotlin|dev\\.larder)\\.([a-z]+\\.)*", "").replace('$', '.');
    }

    /** Those of java.lang, which say where an annotation goes and whether a type is functional or deprecated. */
    private static String annotations(AnnotatedElement element) {
        return Stream.of(element.getDeclaredAnnotations())
                .filter(annotation -> annotation.annotationType().getName().startsWith("java.lang."))
                .map(annotation -> value(annotation) + " ")
                .sorted()
                .collect(Collectors.joining());
    }

    private static String value(Object value) {
        if (value instanceof Annotation annotation) {
            return "@"
                    + annotation
                            .toString()
                            .replaceAll("^@([a-z]+\\.)*|\\(\\)$|\\.class\\b", "")
                            .replaceAll("(dev\\.larder\\.)([a-z]+\\.)*", "")
                            .replace('$', '.');
        }
        if (value instanceof Object[] values) {
            return "{" + list("", Stream.of(values).map(JavaApi::value), ", ", "") + "}";
        }
        if (value instanceof Class<?> type) {
            return shorten(type.getName()) + ".class";
        }
        return value instanceof String
                ? "\"" + value + "\""
                : Arrays.deepToString(new Object[] {value}).replaceAll("^.|.$", "");
    }

    private static String modifiers(int modifiers) {
        return (Modifier.toString(modifiers & SHOWN) + " ").stripLeading();
    }

    /** Joins the items, and gives no text at all if there are none. */
    static String list(String before, Stream<String> items, String between, String after) {
        String joined = items.collect(Collectors.joining(between));
        return joined.isEmpty() ? "" : before + joined + after;
    }

    private static Stream<Class<?>> withHiddenSupertypes(Class<?> type) {
        Stream<Class<?>> supertypes =
                Stream.concat(Stream.<Class<?>>ofNullable(type.getSuperclass()), Stream.of(type.getInterfaces()));
        return Stream.concat(
                Stream.of(type), supertypes.filter(each -> !isVisible(each)).flatMap(JavaApi::withHiddenSupertypes));
    }

    private static <T extends Member> List<T> visible(T[] members) {
        return Stream.of(members)
                .filter(member -> isVisible(member.getModifiers()) && !member.isSynthetic())
                .toList();
    }

    private static boolean isVisible(Class<?> type) {
        return isVisible(type.getModifiers())
                && (type.getEnclosingClass() == null || isVisible(type.getEnclosingClass()));
    }

    private static boolean isVisible(int modifiers) {
        return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
    }
}
