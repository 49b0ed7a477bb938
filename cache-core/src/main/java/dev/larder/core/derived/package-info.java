/**
 * Which values were derived from which entries, and what becomes of them in this node when one of those changes. It calls
 * {@code store}, {@code keys} and {@code support}.
 *
 * <p>A {@code Tracker} collects what one load reads into a {@code Derivation}, which its result then carries. A derivation
 * lists the sources of its sources too, so no change has to cascade, and an entry in the middle may be evicted.
 *
 * <h2>Why no change is missed</h2>
 *
 * <p>An invalidation or a replacement ends with a {@code Change}, made after the old value has left every tier. Under one
 * lock, the change is appended to the {@code ChangeLog} and outdates the derivations that the {@code DependencyIndex} finds
 * for it. A read notes the log's position before it looks anywhere. When its result becomes a dependency, under the same
 * lock, the log is searched from that position and the dependency is indexed. So a change that the read may not have seen
 * is either found in the log, or finds the dependency in the index.
 *
 * <p>One that has to wait for a store also begins with a {@code Change}. So derived entries leave memory together with their
 * source, and an audit knows of a change that has not ended.
 *
 * <p>A derivation is indexed only while a load or an entry in memory holds it. At other times it answers from the log. The
 * log is short, and a derivation that has fallen behind it counts as outdated.
 *
 * <p>The store needs no such bookkeeping: a stored entry lists the stamps of its sources, and a read compares them.
 */
package dev.larder.core.derived;
