package dev.larder.docs;

import java.io.IOException;
import java.lang.module.ModuleDescriptor;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;

/** A module of the build that is published as a jar. */
record Artifact(Path directory) {
    private static final Pattern MODULE = Pattern.compile("<module>(.*)</module>");

    static List<Artifact> published() throws IOException {
        List<Artifact> artifacts = new ArrayList<>();
        for (String module : matches(MODULE, Project.ROOT.resolve("pom.xml"))) {
            Path directory = Project.ROOT.resolve(module);
            String pom = Files.readString(directory.resolve("pom.xml"));
            if (!pom.contains("<maven.deploy.skip>true") && !pom.contains("<packaging>pom")) {
                artifacts.add(new Artifact(directory));
            }
        }
        return artifacts;
    }

    /** Returns the first group of each match in the file. */
    static List<String> matches(Pattern pattern, Path file) throws IOException {
        return pattern.matcher(Files.readString(file))
                .results()
                .map(match -> match.group(1))
                .toList();
    }

    Path classes() {
        return directory.resolve("target/classes");
    }

    ModuleDescriptor descriptor() throws IOException {
        return ModuleDescriptor.read(
                ByteBuffer.wrap(Files.readAllBytes(classes().resolve("module-info.class"))));
    }

    /** Returns the classes of the packages that are exported to everyone, public or not, by name. */
    List<Class<?>> exportedClasses() throws IOException, ClassNotFoundException {
        List<Class<?>> found = new ArrayList<>();
        for (ModuleDescriptor.Exports exports : descriptor().exports()) {
            Path folder = classes().resolve(exports.source().replace('.', '/'));
            for (Path file : Project.files(folder, ".class")) {
                if (!exports.isQualified() && folder.equals(file.getParent())) {
                    String name = exports.source() + "."
                            + file.getFileName().toString().replaceAll("\\.class$", "");
                    found.add(Class.forName(name, false, Artifact.class.getClassLoader()));
                }
            }
        }
        found.sort(Comparator.comparing(Class::getName));
        return found;
    }

    /** Returns the artifact's id. */
    @Override
    public String toString() {
        return directory.getFileName().toString();
    }
}
