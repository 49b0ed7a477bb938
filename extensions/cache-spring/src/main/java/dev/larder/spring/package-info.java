/** Larder in a Spring application. Start at {@link dev.larder.spring.LarderCacheManager}. */
package dev.larder.spring;
