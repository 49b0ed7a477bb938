package dev.larder.processor;

import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import javax.annotation.processing.AbstractProcessor;
import javax.annotation.processing.RoundEnvironment;
import javax.annotation.processing.SupportedAnnotationTypes;
import javax.lang.model.SourceVersion;
import javax.lang.model.element.ModuleElement;
import javax.lang.model.element.TypeElement;
import javax.lang.model.util.Elements;
import javax.tools.Diagnostic;
import org.jspecify.annotations.Nullable;

/**
 * Generates {@code CachedX} for each type {@code X} that declares or inherits annotated methods. It looks at every type,
 * because one that only inherits them has no annotation to be found by.
 *
 * <p>What a type lacks in one round, another processor may supply for the next. So a type is tried in each round until
 * its class is written, and errors are reported only in the last. Not thread-safe.
 *
 * <p>The generated code passes {@code -Xlint:all}, provided that each top-level class it uses is in a file of its own
 * name.
 */
@SupportedAnnotationTypes("*")
public final class LarderProcessor extends AbstractProcessor {
    /** The types that have annotations, or may turn out to inherit some. */
    private final Set<TypeReference> candidates = new LinkedHashSet<>();

    private final Set<TypeReference> written = new LinkedHashSet<>();

    /** Finds a type again in a later round, where the element of an earlier one would be out of date. */
    private record TypeReference(@Nullable String module, String name) {
        static TypeReference to(TypeElement type, Elements elements) {
            ModuleElement module = elements.getModuleOf(type);
            return new TypeReference(
                    module == null ? null : module.getQualifiedName().toString(),
                    type.getQualifiedName().toString());
        }

        Optional<TypeElement> find(Elements elements) {
            return Optional.ofNullable(module)
                    .map(elements::getModuleElement)
                    .map(found -> elements.getTypeElement(found, name))
                    .or(() -> Optional.ofNullable(elements.getTypeElement(name)));
        }
    }

    /** Called by the compiler. */
    public LarderProcessor() {}

    @Override
    public SourceVersion getSupportedSourceVersion() {
        return SourceVersion.latestSupported();
    }

    @Override
    public boolean process(Set<? extends TypeElement> annotations, RoundEnvironment round) {
        Model model = new Model(processingEnv.getElementUtils(), processingEnv.getTypeUtils());
        RoundContents contents = new RoundContents(round);
        List<TypeElement> types = contents.unprocessedTypes(model.elements()).toList();
        types.forEach(type -> KotlinShapes.errorsOfHiddenFunctions(type)
                .forEach(error -> processingEnv.getMessager().printMessage(Diagnostic.Kind.ERROR, error, type)));
        types.stream()
                .filter(type -> Hierarchy.isAnnotated(type) || Hierarchy.isUnresolved(type) || contents.usesLombok())
                .forEach(type -> candidates.add(TypeReference.to(type, model.elements())));
        if (round.processingOver()) {
            finish(model);
        } else if (!contents.usesLombok()) {
            // Lombok changes classes in place, before or after this call, and then asks for another round.
            for (TypeReference type : List.copyOf(candidates)) {
                if (!written.contains(type)) {
                    generate(model, type, new Report());
                }
            }
        }
        return false;
    }

    /** Checks all types once more, now that nothing will be added to them, and against each other. */
    private void finish(Model model) {
        Report report = new Report();
        Agreement agreement = new Agreement();
        candidates.forEach(type -> generate(model, type, report).ifPresent(agreement::add));
        agreement.check(report);
        report.print(processingEnv.getMessager());
    }

    /** Returns the class of the type, which is saved unless it has been, or nothing if the type gets none now. */
    private Optional<Output> generate(Model model, TypeReference reference, Report report) {
        Optional<Output> output = reference
                .find(model.elements())
                .filter(Hierarchy::isAnnotated)
                .map(type -> new Owner(model, type))
                .filter(owner -> !owner.isUnresolved() && Eligibility.check(owner, report))
                .map(owner -> new ClassWriter(owner, report).write())
                // An abstract class is only checked: each of its subclasses gets a class of its own.
                .filter(each -> !report.concerns(each.owner) && !each.owner.isAbstractClass());
        if (output.isPresent() && !written.contains(reference) && save(output.get(), report)) {
            written.add(reference);
        }
        return output;
    }

    private boolean save(Output output, Report report) {
        Owner owner = output.owner;
        try {
            output.file().writeTo(processingEnv.getFiler());
            owner.annotations.warnOfOmissions(processingEnv.getMessager());
            return true;
        } catch (IOException e) {
            report.add(
                    owner,
                    new Problem(
                            owner.type,
                            "Cannot write " + owner.generated + ": " + e.getMessage()
                                    + ". If a class of that name exists, rename it."));
            return false;
        }
    }
}
