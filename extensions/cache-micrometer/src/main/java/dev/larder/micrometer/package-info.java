/** Micrometer meters. Start at {@link dev.larder.micrometer.LarderMetrics}. */
@NullMarked
package dev.larder.micrometer;

import org.jspecify.annotations.NullMarked;
