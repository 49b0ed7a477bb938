package dev.larder.core.eviction;

import org.jspecify.annotations.Nullable;

/**
 * Chooses which entries leave a full cache. One thread at a time may call it. The same calls and hits always give the
 * same victims.
 *
 * <p>The cache has two spaces. The {@link Window} keeps what was used lately, and the {@link MainSpace} what is used
 * often, as counted by {@link Scores}. A {@link WindowTarget} moves the border between them. A hit only counts in its
 * own entry, and the policy collects those counts as it passes by.
 *
 * <p>A new key goes into the window. A key that the {@link History} remembers goes into the main space instead, if it
 * was worth more than that space's victim <em>before</em> this use. Leaving out the present use is what keeps a loop
 * from flushing the cache: each of its keys comes back worth less than those that stayed.
 *
 * <p>With {@code maxWeight}, the spaces are measured in weight, and entries compete by their use alone. An entry that
 * is heavier than the bound is evicted at once and displaces nothing. One that is heavier than the window gets into a
 * full cache only when its key returns.
 */
public final class AdaptivePolicy {
    /** A key has just missed the window if it needed no more than this part of the cache beyond it. */
    private static final double NEAR_MISS = 0.15;

    /** Bounds how many entries one addition moves from the window to the main space. */
    private static final int MOST_MOVES = 64;

    private final Ring[] rings = {new Ring(0), new Ring(1), new Ring(2), new Ring(3), new Ring(4)};

    /** Entries that are heavier than the bound. They leave first, and push nothing else out. */
    private final Ring oversized = rings[4];

    private final Scores scores = new Scores();
    private final History history = new History(scores);
    private final Window window = new Window(rings[0], rings[1], scores);
    private final WindowTarget windowTarget;
    private final MainSpace main;
    private final long maxWeight;

    /** Makes a policy that keeps the residents' total weight at or under {@code maxWeight}. */
    public AdaptivePolicy(long maxWeight) {
        if (maxWeight < 0) {
            throw new IllegalArgumentException("maxWeight must not be negative, but is " + maxWeight);
        }
        this.maxWeight = maxWeight;
        this.windowTarget = new WindowTarget(maxWeight);
        this.main = new MainSpace(rings[2], rings[3], maxWeight, scores, window, windowTarget);
    }

    /** Takes in a resident that the policy does not hold. */
    public void add(Resident resident) {
        if (resident.weight() > maxWeight) {
            oversized.addLast(resident);
            return;
        }
        long weight = weight() + resident.weight();
        double meanWeight = (double) weight / (size() + 1);
        windowTarget.setEntryWeight(meanWeight);
        scores.advance(meanWeight / maxWeight, windowTarget.paceOfFading());
        main.sweep();

        int record = history.take(resident.keyHash());
        int earlierWorth = record == History.ABSENT ? Scores.UNKNOWN : history.worth(record);
        scores.start(resident, earlierWorth);
        boolean admitted = weight > maxWeight
                ? beatsVictim(resident, earlierWorth, record)
                : record != History.ABSENT && mainHasRoomFor(resident);
        if (admitted) {
            main.add(resident);
        } else {
            window.add(resident, windowTarget.weight());
        }
        fillMainFromWindow();
        window.age(windowTarget.weight());
    }

    /** Gives {@code next} the place and history of {@code old}, and counts a use. Adds it if {@code old} has left. */
    public void replace(Resident old, Resident next) {
        if (!contains(old) || old.weight() > maxWeight || next.weight() > maxWeight) {
            remove(old);
            add(next);
            return;
        }
        next.score = old.score;
        next.lastUse = old.lastUse;
        next.hits = old.hits;
        next.touch();
        rings[old.ring].replace(old, next);
    }

    /** Lets go of a resident that was invalidated or has expired. Does nothing if it has left already. */
    public void remove(Resident resident) {
        if (!contains(resident)) {
            return;
        }
        Ring ring = rings[resident.ring];
        ring.remove(resident);
        if (ring != oversized) {
            // The key is as popular as before. No window would have saved it, so it is dated too early for a near miss.
            scores.collectHits(resident);
            history.remember(resident.keyHash(), resident.score, scores.now() - 16 * size());
        }
    }

    /** Returns whether the resident was added and has not left since. */
    public boolean contains(Resident resident) {
        return resident.next != null;
    }

    /** Removes and returns a victim if the weight is over the bound, and otherwise returns null. */
    public @Nullable Resident evict() {
        if (!oversized.isEmpty()) {
            return oversized.removeFirst();
        }
        if (weight() <= maxWeight) {
            return null;
        }
        Resident victim = removeVictim();
        history.fit(size());
        history.remember(victim.keyHash(), victim.score, victim.lastUse);
        return victim;
    }

    private Resident removeVictim() {
        long target = windowTarget.weight();
        if (window.weight() > target) {
            Resident unused = window.evict(target);
            if (unused != null && !main.isOutdoneBy(unused)) {
                return unused;
            }
            main.add(unused == null ? window.removeOldest() : unused);
        }
        if (main.size() == 1 && main.weight() > Math.max(target, maxWeight - target)) {
            // The one entry is too heavy for either space alone, so it borrows from the window.
            return window.removeOldest();
        }
        Resident victim = main.evict();
        return victim == null ? window.removeOldest() : victim;
    }

    private boolean beatsVictim(Resident resident, int earlierWorth, int record) {
        Resident victim = main.victim();
        if (victim == null) {
            // There is nobody to beat. Only what cannot stay in the window needs the main space.
            return record != History.ABSENT && resident.weight() > windowTarget.weight();
        }
        if (record != History.ABSENT && justMissedWindow(history.idleTime(record), victim)) {
            windowTarget.raise(window.weight(), main.isLate(victim));
        }
        if (earlierWorth > main.worthToBeat(victim)) {
            return true;
        }
        main.spareVictim();
        return false;
    }

    /**
     * Returns whether a slightly larger window would have kept a key, at the cost of a victim that has been idle for
     * longer. In a loop no victim has, and a larger window would only lose hits.
     */
    private boolean justMissedWindow(long idleTime, Resident victim) {
        return idleTime < window.span() + NEAR_MISS * size() && idleTime < scores.idleTime(victim);
    }

    private void fillMainFromWindow() {
        long target = windowTarget.weight();
        for (int moves = 0;
                moves < MOST_MOVES && window.weight() > target && mainHasRoomFor(window.oldest());
                moves++) {
            Resident oldest = window.removeOldest();
            scores.collectEarlyHits(oldest);
            main.add(oldest);
        }
    }

    private boolean mainHasRoomFor(Resident resident) {
        return main.weight() + resident.weight() <= maxWeight - windowTarget.weight();
    }

    private long weight() {
        return window.weight() + main.weight();
    }

    private int size() {
        return window.size() + main.size();
    }
}
