/** The JSON codec. It is found by itself; this package is only for using a mapper of your own. */
@NullMarked
package dev.larder.jackson;

import org.jspecify.annotations.NullMarked;
