/** Finds a manager's providers, and holds the built-in ones for expiry and for plain values. */
package dev.larder.core.providers;
