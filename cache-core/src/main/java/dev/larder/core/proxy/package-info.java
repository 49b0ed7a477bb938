/** The insides of {@link dev.larder.core.CachingProxy}: an interface's methods, their types, and the dispatch of calls. */
package dev.larder.core.proxy;
