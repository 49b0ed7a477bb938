/** Not API. */
@NullMarked
package dev.larder.jackson.internal;

import org.jspecify.annotations.NullMarked;
