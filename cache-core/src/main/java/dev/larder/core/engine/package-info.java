/**
 * The engine. A read that misses memory becomes a {@code Waiter} on the key's {@code Flight}. The flights that one
 * {@code Request} starts belong to a {@code Job}, which asks the store for values or leases ({@code Claims}) and calls
 * the loader for the rest ({@code Load}). Every result lands through the {@code Gate}.
 *
 * <p>A flight is <i>open</i> from its start until it lands, unless an invalidation <i>fences</i> it first. Only an open
 * flight can be joined, and only its result enters memory; a fenced one still serves those already waiting. Tags are
 * unknown until a flight lands, so it remembers the tags invalidated meanwhile, is fenced on landing if its result has
 * one, and sends those who joined after such an invalidation to read again. A <i>guard</i> is a flight without a job: it
 * gives a put, a peek or a lookup the same fence, and nobody waits for it.
 *
 * <p>The gate decides what enters memory; the store's lease decides what enters the store. An invalidation passes the
 * gate twice, before and after the store, because a read in between can still fetch the old value from there.
 *
 * <p>Keys and values are plain objects here. {@code CacheView} is where their types are put on and taken off.
 */
package dev.larder.core.engine;
