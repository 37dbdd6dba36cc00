package rung.wire;

/** Receives everything that crosses the SIP sockets. No method blocks or throws, and any thread may call. */
public interface Tap {
    void record(Capture capture);

    /** A CRLF keep-alive, which is counted and is not a message. */
    default void keepAlive(Direction direction) {}

    /** Whether recording has fallen so far behind that new calls should be turned away. */
    default boolean congested() {
        return false;
    }

    /** Whether messages will soon go unrecorded unless fewer are read. */
    default boolean saturated() {
        return false;
    }
}
