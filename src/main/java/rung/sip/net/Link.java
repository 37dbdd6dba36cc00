package rung.sip.net;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import rung.base.Fault;
import rung.wire.Transport;

/** The way to one peer: a connection, or a UDP socket and an address. Used on the loop's thread only. */
public interface Link {
    /** What {@link Transports#connect} takes to give this link again. */
    Target target();

    /** Our end, never a wildcard address. */
    InetSocketAddress local();

    /** Sends one message, and once it is written gives it to the tap under the phone's name, as stateless or not. */
    void send(byte[] message, @Nullable String phone, boolean stateless) throws IOException;

    /** Sends a CRLF keep-alive. */
    void ping();

    default InetSocketAddress remote() {
        return target().address();
    }

    default Transport transport() {
        return target().transport();
    }

    default boolean reliable() {
        return transport() != Transport.UDP;
    }

    default boolean open() {
        return true;
    }

    /** Whether the peer made this connection, so that we cannot make it again. */
    default boolean accepted() {
        return false;
    }

    /** Whether the connection was in working order, so that a new one may well do what its closing cut short. */
    default boolean served() {
        return false;
    }

    /** Whether messages wait unwritten, because the peer has stopped reading. */
    default boolean stalled() {
        return false;
    }

    /** Gives this link if it is open, else a connection to {@code instead}. */
    default void orReopened(Target instead, Consumer<Link> linked, Consumer<Fault> failed) {
        linked.accept(this);
    }

    /** Tells {@code watcher} why the connection closed, if it does. Returns the action that stops watching. */
    default Runnable onClose(Consumer<Fault> watcher) {
        return () -> {};
    }

    /** A request sent at {@code since} (loop time) timed out: a connection that was mute all that time is dead. */
    default void silentSince(long since) {}
}
