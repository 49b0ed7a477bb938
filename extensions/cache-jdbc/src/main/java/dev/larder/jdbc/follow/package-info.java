/**
 * Follows the invalidations that writers commit to the table {@code larder_invalidations}.
 *
 * <p>Rows become visible in any order, and every node needs each of them. So one follower applies the rows that it sees,
 * appends them to a log as one entry, and only then deletes them. An entry's number follows from the one before it and is
 * its primary key, so the log has one order and no holes, and the other followers read it with a cursor.
 *
 * <p>Each statement commits by itself, so no follower holds a lock that its death could leave behind. One that dies between
 * two statements causes a repeat at worst. The author of the last entry leads, which only spares work: any follower may
 * move rows at any time.
 *
 * <p>A store outlives its nodes, so it holds a cursor of its own ({@code StoreProgress}). Memory or a store whose cursor is
 * no longer in the log is cleared.
 */
package dev.larder.jdbc.follow;
