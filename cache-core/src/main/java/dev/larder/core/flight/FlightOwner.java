package dev.larder.core.flight;

/** The load that fills a flight, as the gate sees it. Its methods are called under a key's lock. */
public interface FlightOwner {
    /** Takes on a flight that has just started. */
    void add(Flight flight);

    /** Tells whether its flights are forced refreshes, which take a key over from whatever is loading it. */
    boolean isForced();

    /** Tells whether it has not been able to start, or has read what is outdated, so that this waiter had better load for itself. */
    boolean yieldsTo(Waiter waiter);
}
