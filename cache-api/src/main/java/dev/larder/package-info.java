/**
 * What users call. Start at {@link dev.larder.CacheManager}. The interfaces here that are not marked as functional are
 * implemented by Larder alone and may gain methods.
 */
@NullMarked
package dev.larder;

import org.jspecify.annotations.NullMarked;
