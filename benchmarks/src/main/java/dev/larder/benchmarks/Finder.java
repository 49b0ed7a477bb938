package dev.larder.benchmarks;

/** What the call styles cache. */
public interface Finder {
    String find(long id);

    String find(long id, String language);
}
