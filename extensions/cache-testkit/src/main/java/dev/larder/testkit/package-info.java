/** A fake clock, executor and store, fault injection, and the store contract, which alone needs JUnit. */
@NullMarked
package dev.larder.testkit;

import org.jspecify.annotations.NullMarked;
