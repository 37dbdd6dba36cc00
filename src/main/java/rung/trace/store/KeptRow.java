package rung.trace.store;

/** The latest state of one row. It is written late if it cannot be written now, unless a newer state has come. */
public interface KeptRow extends SqlWork {
    /** Equal for all states of the row. */
    Object key();

    /** About what it holds of the heap. */
    int bytes();

    /** Whether others are given up to make room for it. */
    default boolean precious() {
        return false;
    }

    /** It could not be written, and waits in memory. */
    default void waits() {}

    /** It was written after it had waited, or a newer state took its place. */
    default void settled() {}

    /** It will never be written. */
    default void dropped() {}
}
