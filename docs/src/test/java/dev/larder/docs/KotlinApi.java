package dev.larder.docs;

import static dev.larder.docs.JavaApi.list;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import kotlin.Metadata;
import kotlin.metadata.Attributes;
import kotlin.metadata.KmAnnotation;
import kotlin.metadata.KmClass;
import kotlin.metadata.KmClassifier;
import kotlin.metadata.KmConstructor;
import kotlin.metadata.KmDeclarationContainer;
import kotlin.metadata.KmFunction;
import kotlin.metadata.KmProperty;
import kotlin.metadata.KmType;
import kotlin.metadata.KmTypeParameter;
import kotlin.metadata.KmTypeProjection;
import kotlin.metadata.KmValueParameter;
import kotlin.metadata.KmVariance;
import kotlin.metadata.Modality;
import kotlin.metadata.Visibility;
import kotlin.metadata.jvm.KotlinClassMetadata;
import org.jspecify.annotations.Nullable;

/**
 * Lists a Kotlin class as Kotlin callers see it, from its metadata. The JVM's view would show internal declarations as
 * public, and hide reified functions and the names of parameters. Declarations that are {@code @PublishedApi} count,
 * since inline functions copy calls to them into users' code.
 */
final class KotlinApi {
    private final Map<Integer, String> variables = new HashMap<>();

    private KotlinApi() {}

    /** Returns the declaration and then its members by name, or nothing if the class is hidden. */
    static List<String> of(Class<?> type) {
        KotlinClassMetadata metadata = KotlinClassMetadata.readLenient(type.getAnnotation(Metadata.class));
        if (metadata instanceof KotlinClassMetadata.Class declared) {
            boolean reachable = type.getEnclosingClass() == null
                    || !of(type.getEnclosingClass()).isEmpty();
            return reachable ? new KotlinApi().declaration(declared.getKmClass()) : List.of();
        }
        KmDeclarationContainer file = metadata instanceof KotlinClassMetadata.FileFacade facade
                ? facade.getKmPackage()
                : metadata instanceof KotlinClassMetadata.MultiFileClassPart part ? part.getKmPackage() : null;
        List<String> members =
                file == null ? List.of() : new KotlinApi().members(file).toList();
        return members.isEmpty()
                ? members
                : Stream.concat(Stream.of("file " + type.getName()), members.stream())
                        .toList();
    }

    private List<String> declaration(KmClass type) {
        Optional<String> header = ifVisible(Attributes.getVisibility(type), type.getAnnotations())
                .map(access -> access + modality(Attributes.getModality(type))
                        + flag(Attributes.isData(type), "data") + flag(Attributes.isValue(type), "value")
                        + flag(Attributes.isFunInterface(type), "fun")
                        + word(Attributes.getKind(type)) + " " + type.getName().replace('/', '.')
                        + declare(type.getTypeParameters())
                        + list(
                                " : ",
                                type.getSupertypes().stream().map(this::type).filter(name -> !name.equals("Any")),
                                ", ",
                                ""));
        if (header.isEmpty()) {
            return List.of();
        }
        Stream<String> constructors = type.getConstructors().stream()
                .flatMap(each -> constructor(each).stream())
                .sorted();
        Stream<String> entries = type.getKmEnumEntries().stream().map(entry -> entry.getName());
        return Stream.of(header.stream(), entries, constructors, members(type))
                .flatMap(lines -> lines)
                .toList();
    }

    private Stream<String> members(KmDeclarationContainer container) {
        Map<String, String> byName = new TreeMap<>();
        container
                .getProperties()
                .forEach(each -> property(each).ifPresent(line -> byName.put("0" + each.getName() + " " + line, line)));
        container
                .getFunctions()
                .forEach(each -> function(each).ifPresent(line -> byName.put("1" + each.getName() + " " + line, line)));
        container
                .getTypeAliases()
                .forEach(each -> ifVisible(Attributes.getVisibility(each), each.getAnnotations())
                        .ifPresent(access -> byName.put(
                                "2" + each.getName(),
                                access + "typealias " + each.getName() + declare(each.getTypeParameters()) + " = "
                                        + type(each.getExpandedType()))));
        return byName.values().stream();
    }

    private Optional<String> constructor(KmConstructor constructor) {
        return ifVisible(Attributes.getVisibility(constructor), constructor.getAnnotations())
                .map(access -> access + "constructor" + parameters(constructor.getValueParameters()));
    }

    private Optional<String> function(KmFunction function) {
        return ifVisible(Attributes.getVisibility(function), function.getAnnotations())
                .map(access -> access + modality(Attributes.getModality(function))
                        + flag(Attributes.isSuspend(function), "suspend")
                        + flag(Attributes.isInline(function), "inline")
                        + flag(Attributes.isInfix(function), "infix")
                        + flag(Attributes.isOperator(function), "operator")
                        + ("fun " + declare(function.getTypeParameters())).strip() + " "
                        + receiver(function.getReceiverParameterType()) + function.getName()
                        + parameters(function.getValueParameters()) + ": " + type(function.getReturnType()));
    }

    private Optional<String> property(KmProperty property) {
        boolean settable = property.getSetter() != null
                && ifVisible(Attributes.getVisibility(property.getSetter()), List.of())
                        .isPresent();
        return ifVisible(Attributes.getVisibility(property), property.getAnnotations())
                .map(access -> access + modality(Attributes.getModality(property))
                        + ((settable ? "var " : "val ") + declare(property.getTypeParameters())).strip() + " "
                        + receiver(property.getReceiverParameterType()) + property.getName() + ": "
                        + type(property.getReturnType()));
    }

    private String receiver(@Nullable KmType type) {
        return type == null ? "" : type(type) + ".";
    }

    private String parameters(List<KmValueParameter> parameters) {
        return parameters.stream()
                .map(each -> flag(each.getVarargElementType() != null, "vararg") + each.getName() + ": "
                        + type(Objects.requireNonNullElse(each.getVarargElementType(), each.getType()))
                        + (Attributes.getDeclaresDefaultValue(each) ? " = ..." : ""))
                .collect(Collectors.joining(", ", "(", ")"));
    }

    /** Also learns the names of the type parameters, to which types refer by number. */
    private String declare(List<KmTypeParameter> parameters) {
        parameters.forEach(each -> variables.put(each.getId(), each.getName()));
        return list(
                "<",
                parameters.stream()
                        .map(each -> flag(Attributes.isReified(each), "reified")
                                + variance(each.getVariance())
                                + each.getName()
                                + list(" : ", each.getUpperBounds().stream().map(this::type), " & ", "")),
                ", ",
                ">");
    }

    private String type(KmType type) {
        String name = type.getClassifier() instanceof KmClassifier.TypeParameter variable
                ? variables.getOrDefault(variable.getId(), "#" + variable.getId())
                : JavaApi.shorten(
                        ((KmClassifier.Class) type.getClassifier()).getName().replace('/', '.'));
        return flag(Attributes.isSuspend(type), "suspend")
                + name
                + list("<", type.getArguments().stream().map(this::argument), ", ", ">")
                + (Attributes.isDefinitelyNonNull(type) ? " & Any" : "")
                + (Attributes.isNullable(type) ? "?" : "");
    }

    private String argument(KmTypeProjection argument) {
        return argument.getType() == null ? "*" : variance(argument.getVariance()) + type(argument.getType());
    }

    /** Returns the words that lead a declaration which other modules can reach. */
    private static Optional<String> ifVisible(Visibility visibility, List<KmAnnotation> annotations) {
        boolean published =
                annotations.stream().anyMatch(each -> each.getClassName().equals("kotlin/PublishedApi"));
        return switch (visibility) {
            case PUBLIC -> Optional.of("");
            case PROTECTED -> Optional.of("protected ");
            default -> published ? Optional.of("@PublishedApi ") : Optional.empty();
        };
    }

    private static String modality(Modality modality) {
        return flag(modality != Modality.FINAL, word(modality));
    }

    private static String variance(KmVariance variance) {
        return flag(variance != KmVariance.INVARIANT, word(variance));
    }

    private static String flag(boolean set, String word) {
        return set ? word + " " : "";
    }

    private static String word(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }
}
