/**
 * Everything between the engine and a store, whichever store that is. The engine calls {@link
 * dev.larder.core.store.StoreLink} alone. Behind it, a {@code Backend} fills in what a store lacks and times its calls
 * out, the {@code Courier} delivers invalidations, the {@code Inbox} applies those of other nodes, and the {@code
 * Heartbeat} decides how long memory is trusted. This package may call {@code keys}, {@code providers} and {@code support}.
 */
package dev.larder.core.store;
