/** The Redis store. A URI is enough to use it; {@link dev.larder.redis.RedisStore} takes a client of your own. */
@NullMarked
package dev.larder.redis;

import org.jspecify.annotations.NullMarked;
