/**
 * The history checker. A {@code Run} has rounds. In each, a {@code Workload} calls three nodes while faults come and go,
 * and writes what it sees into a {@code History}; {@code Finality}, {@code SingleLoad} and {@code Integrity} then judge
 * that. A round has keys and tags of its own, so its history is judged alone and then dropped. See docs/verification.md.
 */
package dev.larder.cluster;
