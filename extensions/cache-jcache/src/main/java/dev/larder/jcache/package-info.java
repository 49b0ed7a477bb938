/** Larder as a JCache (JSR-107) provider. Start at {@link dev.larder.jcache.LarderCachingProvider}. */
package dev.larder.jcache;
