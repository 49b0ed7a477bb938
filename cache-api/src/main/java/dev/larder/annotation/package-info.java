/**
 * Annotations that cache-processor turns into code. For a class {@code UserService} it generates the subclass {@code
 * CachedUserService}, whose constructors take a {@link dev.larder.CacheManager} first; for an interface, a wrapper
 * around any implementation. The generated code is as thread-safe as the code that it calls.
 *
 * <p>Members refer to a call in three ways, each checked by the compiler:
 *
 * <ul>
 *   <li>A <i>path</i>, such as {@code "user.id"}, starts at a parameter, at {@code this} or, once the method has
 *       returned, at {@code result}. Each further step is an accessor, a getter or a field.
 *   <li>A <i>template</i> is text with paths in braces, such as <code>"team:{user.teamId}"</code>. Two opening braces
 *       stand for one.
 *   <li>A <i>rule method</i> is a method of the class that is not private. It takes the annotated method's arguments or
 *       none, and then, where there is one, may take the result.
 * </ul>
 *
 * <p>Durations are written as {@link dev.larder.Durations#parse} reads them. The result of a method that returns a
 * {@code CompletableFuture} or {@code CompletionStage} is the future's value, and such a method never blocks.
 */
package dev.larder.annotation;
