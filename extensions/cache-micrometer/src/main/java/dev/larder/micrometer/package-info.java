/** Meters by {@link dev.larder.micrometer.LarderMetrics}, and spans by {@link dev.larder.micrometer.LarderTracer}. */
@NullMarked
package dev.larder.micrometer;

import org.jspecify.annotations.NullMarked;
