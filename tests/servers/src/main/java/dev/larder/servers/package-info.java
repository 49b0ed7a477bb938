/** Real servers and a faulty proxy, on 127.0.0.1 alone, for tests and benchmarks. */
@NullMarked
package dev.larder.servers;

import org.jspecify.annotations.NullMarked;
