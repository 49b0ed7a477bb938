package dev.larder.processor;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import javax.annotation.processing.AbstractProcessor;
import javax.annotation.processing.RoundEnvironment;
import javax.annotation.processing.SupportedAnnotationTypes;
import javax.lang.model.SourceVersion;
import javax.lang.model.element.Element;
import javax.lang.model.element.TypeElement;
import javax.lang.model.util.ElementFilter;

/**
 * Generates {@code CachedX} for each type {@code X} that declares or inherits annotated methods. It looks at every type,
 * because one that only inherits them has no annotation to be found by. Not thread-safe.
 */
@SupportedAnnotationTypes("*")
public final class LarderProcessor extends AbstractProcessor {
    /** Types that mention a class which another processor, or this one, may yet generate. */
    private final List<String> deferred = new ArrayList<>();

    /** Called by the compiler. */
    public LarderProcessor() {}

    @Override
    public SourceVersion getSupportedSourceVersion() {
        return SourceVersion.latestSupported();
    }

    @Override
    public boolean process(Set<? extends TypeElement> annotations, RoundEnvironment round) {
        Model model = new Model(processingEnv.getElementUtils(), processingEnv.getTypeUtils());
        List<TypeElement> types = new ArrayList<>();
        deferred.stream()
                .map(model.elements()::getTypeElement)
                .filter(Objects::nonNull)
                .forEach(types::add);
        deferred.clear();
        collect(round.getRootElements(), types);

        Report report = new Report();
        Agreement agreement = new Agreement();
        for (TypeElement type : types) {
            if (Hierarchy.isAnnotated(type)) {
                process(new Owner(model, type), report, agreement);
            } else if (Hierarchy.isUnresolved(type)) {
                deferred.add(type.getQualifiedName().toString());
            }
        }
        agreement.check(report);
        report.print(processingEnv.getMessager());
        return false;
    }

    private static void collect(Collection<? extends Element> elements, List<TypeElement> types) {
        for (TypeElement type : ElementFilter.typesIn(elements)) {
            types.add(type);
            collect(type.getEnclosedElements(), types);
        }
    }

    private void process(Owner owner, Report report, Agreement agreement) {
        if (owner.isUnresolved()) {
            deferred.add(owner.type.getQualifiedName().toString());
        } else if (Eligibility.check(owner, report)) {
            Output output = new ClassWriter(owner, report).write();
            // An abstract class is only checked: each of its subclasses gets a class of its own.
            if (!report.concerns(owner) && !owner.isAbstractClass()) {
                agreement.add(output);
                save(output, report);
            }
        }
    }

    private void save(Output output, Report report) {
        Owner owner = output.owner;
        try {
            output.file().writeTo(processingEnv.getFiler());
        } catch (IOException e) {
            report.add(
                    owner,
                    new Problem(
                            owner.type,
                            "Cannot write " + owner.generated + ": " + e.getMessage()
                                    + ". If a class of that name exists, rename it."));
        }
    }
}
