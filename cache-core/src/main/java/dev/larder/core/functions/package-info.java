/**
 * The insides of memoizers, paced functions, proxies and indexes. All of them leave single flight, cycles, expiry and
 * retries to the engine: those with options through a private {@code Host}, the others through {@code Shared}.
 */
package dev.larder.core.functions;
