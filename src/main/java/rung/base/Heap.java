package rung.base;

/** Limits on what is held in memory are shares of the heap, so that they fit a small container and use a large one. */
public final class Heap {
    private Heap() {}

    /** In bytes. docs/settings.md lists the shares, which must leave room for each other. */
    public static long percent(int share) {
        return Runtime.getRuntime().maxMemory() / 100 * share;
    }
}
