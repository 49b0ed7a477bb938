/**
 * What stores, codecs, key strategies and policies implement. These interfaces only ever gain default methods, and the
 * records keep their constructors.
 */
@NullMarked
package dev.larder.spi;

import org.jspecify.annotations.NullMarked;
