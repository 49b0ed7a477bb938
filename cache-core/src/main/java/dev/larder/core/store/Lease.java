package dev.larder.core.store;

import java.util.List;

/**
 * Leases that this node holds, or may hold, under one token.
 *
 * @param keys the store keys
 * @param token the token
 */
public record Lease(List<String> keys, String token) {}
