/**
 * Jazzer's targets, which the script tests/cluster/fuzz runs. Each throws if a parser throws what it does not document,
 * or gives an answer that a second way of getting it contradicts.
 */
package dev.larder.fuzz;
