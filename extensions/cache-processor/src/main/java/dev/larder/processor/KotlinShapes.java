package dev.larder.processor;

import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.MethodSpec;
import dev.larder.annotation.Once;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import javax.lang.model.SourceVersion;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.util.ElementFilter;

/** Recognises Kotlin's declarations in the Java that kapt makes of them, and refuses those that cannot work. */
final class KotlinShapes {
    private static final int TOP_LEVEL = 2;
    private static final int SYNTHETIC = 3;

    /** What serves a suspend function in place of each annotation. */
    private static final Map<String, String> DELEGATES = Map.of(
            "@Cached", "`by caches.cached { }`",
            "@Loading", "`by caches.cached(ttl = Duration.ZERO) { }`",
            "@Evict", "`by caches.cached { }` for the read, and call its invalidate here",
            "@Put", "`by caches.cached { }` for the read, and call its put here",
            "@Once", "`by caches.cached(ttl = Duration.INFINITE, perInstance = true) { }`",
            "@Throttle", "`by caches.cached(ttl = interval, perInstance = true) { }`",
            "@Debounce", "`by caches.cached { }`, and give its refreshOn a debounced Flow",
            "@Retry", "`by caches.cached { }` with the option retry");

    /** Results that are returned before the work is done, and what to do instead. */
    private static final Map<String, String> UNFINISHED = Map.of(
            "kotlinx.coroutines.flow.Flow", "Use cache-kotlin's delegate `by caches.cachedFlow { }`.",
            "kotlinx.coroutines.channels.Channel", "Use cache-kotlin's delegate `by caches.cachedFlow { }`.",
            "kotlinx.coroutines.channels.ReceiveChannel", "Use cache-kotlin's delegate `by caches.cachedFlow { }`.",
            "kotlinx.coroutines.Deferred", "Use cache-kotlin's delegate `by caches.cached { }`, which can suspend.",
            "kotlinx.coroutines.Job", "Use cache-kotlin's delegate `by caches.cached { }`, which can suspend.",
            "kotlin.sequences.Sequence", "Return a List.");

    private KotlinShapes() {}

    static void check(Owner owner, Member member) {
        Use use = member.uses().get(0);
        ExecutableElement function = member.element();
        String subject = use.label() + " cannot work on " + member.name() + ", ";
        List<? extends TypeMirror> parameters = member.type().getParameterTypes();
        String instead = UNFINISHED.get(nameOf(member.type().getReturnType()));
        if (!parameters.isEmpty()
                && nameOf(parameters.get(parameters.size() - 1)).equals("kotlin.coroutines.Continuation")) {
            throw new Problem(function, subject + suspending(use.label()));
        } else if (instead != null && !member.uses().stream().allMatch(each -> each.is(Once.class))) {
            throw new Problem(
                    function,
                    subject + "because a " + Model.show(member.type().getReturnType())
                            + " is returned before its work is done. " + instead);
        } else if (!SourceVersion.isName(member.name())) {
            throw new Problem(function, subject + hiddenFromJava());
        } else if (member.mentionedTypes()
                .anyMatch(type -> Model.mentions(type, part -> nameOf(part).equals("error.NonExistentClass")))) {
            throw new Problem(
                    function,
                    subject + "because kapt has not found a type in it. Set kapt's correctErrorTypes = true.");
        } else if (isKotlin(owner.type)) {
            checkOverridable(owner, member, subject);
        }
    }

    private static void checkOverridable(Owner owner, Member member, String subject) {
        if (kindOf(owner.type) == TOP_LEVEL || member.is(Modifier.STATIC) || isObject(owner.type)) {
            throw new Problem(
                    member.element(),
                    subject + "because a function at the top level or in an object cannot be overridden."
                            + " Use cache-kotlin's delegate `by caches.memoized { }`.");
        } else if (!member.is(Modifier.PRIVATE)
                && (member.is(Modifier.FINAL) || owner.type.getModifiers().contains(Modifier.FINAL))) {
            throw new Problem(
                    member.element(),
                    subject + "because it is final, and the generated class has to override it. Make it and its class"
                            + " open, or use cache-kotlin's delegate `by caches.memoized { }`.");
        }
    }

    /** Returns an error for each annotated function that kapt has left out, as far as the metadata shows them. */
    static List<String> errorsOfHiddenFunctions(TypeElement type) {
        return metadataOf(type).stream()
                .flatMap(metadata -> KotlinFunction.allIn(metadata).stream())
                .filter(function -> !SourceVersion.isName(function.jvmName())
                        && type.getEnclosedElements().stream()
                                .noneMatch(shown -> shown.getSimpleName().contentEquals(function.jvmName())))
                .flatMap(function -> function.annotations().stream()
                        .filter(annotation -> annotation.startsWith(Use.PACKAGE))
                        .map(annotation -> "@" + annotation.substring(Use.PACKAGE.length()))
                        .filter(DELEGATES::containsKey)
                        .limit(1)
                        .map(label -> label + " cannot work on " + function.name() + ", "
                                + (function.suspends() ? suspending(label) : hiddenFromJava())))
                .toList();
    }

    private static String suspending(String label) {
        return "because it is a suspend function, which returns to Java before it has its result."
                + " Use cache-kotlin's delegate " + DELEGATES.get(label) + ".";
    }

    private static String hiddenFromJava() {
        return "because Java cannot name it: it takes or returns a value class, such as Result, or its name is no Java"
                + " name. Use cache-kotlin's delegate `by caches.cached { }` for a suspend function, and otherwise"
                + " `by caches.memoized { }`.";
    }

    /**
     * Before Kotlin 2.4, a processor cannot see the annotations of a function that Java cannot name, so the generated
     * class looks for one when it is constructed.
     */
    static void refuseHiddenFunctions(Output output) {
        List<TypeElement> types = Hierarchy.of(output.owner.type).stream()
                .filter(type -> isKotlin(type) && Model.nesting(type).allMatch(output.owner::canName))
                .toList();
        if (types.isEmpty()) {
            return;
        }
        CodeBlock classes = Code.list(types.stream()
                .map(type -> Code.of("$T.class", output.owner.model.types().erasure(type.asType())))
                .toList());
        CodeBlock visible = Code.strings(
                output.owner.annotated().stream().map(Member::name).distinct().toList());
        String name = output.methodName("refuseHiddenFunctions");
        output.initialize(Code.of("$L();\n", name));
        output.add(MethodSpec.methodBuilder(name)
                .addModifiers(Modifier.PRIVATE, Modifier.STATIC)
                .beginControlFlow(
                        "$L", Code.of("for ($T<?> type : List.<$T<?>>of($L))", Class.class, Class.class, classes))
                .beginControlFlow("for ($T function : type.getDeclaredMethods())", Method.class)
                .beginControlFlow("for ($T annotation : function.getDeclaredAnnotations())", Annotation.class)
                .addCode(Code.when(
                        Code.of("""
                                annotation.annotationType().getName().startsWith($S)
                                        && !function.isSynthetic()
                                        && !Set.of($L).contains(function.getName())""", Use.PACKAGE, visible),
                        Code.of(
                                "throw new $T($S + function + $S);\n",
                                IllegalStateException.class,
                                "Larder's annotations cannot work on ",
                                ", " + hiddenFromJava())))
                .endControlFlow()
                .endControlFlow()
                .endControlFlow()
                .build());
    }

    /** Tells whether the compiler has made the method, or the method of this parameter, only to call another. */
    static boolean isForwarder(Element element) {
        Element method = element.getKind() == ElementKind.PARAMETER
                ? Objects.requireNonNull(element.getEnclosingElement())
                : element;
        Element type = Objects.requireNonNull(method.getEnclosingElement());
        return kindOf(type) == SYNTHETIC
                || (hasOverloads(method)
                        && ElementFilter.methodsIn(type.getEnclosedElements()).stream()
                                .anyMatch(other -> hasOverloads(other)
                                        && other.getSimpleName().equals(method.getSimpleName())
                                        && other.getParameters().size()
                                                > ((ExecutableElement) method)
                                                        .getParameters()
                                                        .size()
                                        && !other.getModifiers().contains(Modifier.FINAL)));
    }

    private static boolean hasOverloads(Element method) {
        return method.getAnnotationMirrors().stream()
                .anyMatch(mirror -> Model.nameOf(mirror).equals("kotlin.jvm.JvmOverloads"));
    }

    /** Tells whether the type is an {@code object}, of which a static field holds the one instance. */
    static boolean isObject(TypeElement type) {
        return isKotlin(type)
                && Stream.of(type, Objects.requireNonNull(type.getEnclosingElement()))
                        .flatMap(holder -> ElementFilter.fieldsIn(holder.getEnclosedElements()).stream())
                        .anyMatch(field -> field.getModifiers().contains(Modifier.STATIC)
                                && type.getQualifiedName().contentEquals(nameOf(field.asType()))
                                && (field.getSimpleName().contentEquals("INSTANCE")
                                        || field.getSimpleName().equals(type.getSimpleName())));
    }

    static boolean isFunction(TypeMirror type) {
        return nameOf(type).startsWith("kotlin.jvm.functions.");
    }

    private static boolean isKotlin(Element type) {
        return metadataOf(type).isPresent();
    }

    private static int kindOf(Element type) {
        return metadataOf(type)
                .map(metadata -> metadata.value("k", Integer.class, 1))
                .orElse(0);
    }

    private static Optional<Use> metadataOf(Element type) {
        return type.getAnnotationMirrors().stream()
                .filter(mirror -> Model.nameOf(mirror).equals("kotlin.Metadata"))
                .findFirst()
                .map(mirror -> new Use(type, mirror));
    }

    private static String nameOf(TypeMirror type) {
        return type.getKind() == TypeKind.DECLARED
                ? Model.element(type).getQualifiedName().toString()
                : "";
    }
}
