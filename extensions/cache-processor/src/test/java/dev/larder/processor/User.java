package dev.larder.processor;

/** The value that most tests cache. */
public record User(long id, String name, int teamId) {}
