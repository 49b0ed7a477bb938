package dev.larder.core.engine;

/**
 * What one view of a cache is made of.
 *
 * @param options as they were when it was built, for deriving further views
 */
record Declaration(Declarations declarations, Engine engine, Options<?, ?> options, Settings settings, Rules rules) {}
