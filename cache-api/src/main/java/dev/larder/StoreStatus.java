package dev.larder;

/** A snapshot of a manager's link to one store or chain of stores. Immutable. */
public interface StoreStatus {

    /** Returns a description of the store that holds no credentials. */
    String name();

    /** Tells whether calls use the store now. */
    boolean available();

    /** Returns the number of invalidations that wait for the store to return. */
    int pendingInvalidations();
}
