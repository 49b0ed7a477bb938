/**
 * One cache's entries in this node's memory, with their indexes, their expiry and the purges that are under way. It calls
 * {@code derived}, {@code events}, {@code eviction} and the packages below them. Entries get here through the gate
 * in {@code flight}, whose package comment explains their states.
 */
package dev.larder.core.memory;
