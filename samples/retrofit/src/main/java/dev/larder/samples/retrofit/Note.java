package dev.larder.samples.retrofit;

/** What the server keeps. */
public record Note(long id, String text) {}
