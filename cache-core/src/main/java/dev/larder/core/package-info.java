/** The ways to get a cache. */
@NullMarked
package dev.larder.core;

import org.jspecify.annotations.NullMarked;
