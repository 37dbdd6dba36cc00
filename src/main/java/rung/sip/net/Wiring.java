package rung.sip.net;

import org.jspecify.annotations.Nullable;
import rung.base.Budget;
import rung.wire.Capture;
import rung.wire.Direction;
import rung.wire.Tap;

/** What every socket of one stack is plugged into. */
public record Wiring(
        Loop loop,
        Tap tap,
        MessageReceiver receiver,
        Shed shed,
        int mostBytes,
        int mostConnections,
        Budget connectionBudget,
        long t1Ms) {

    /** Reads a message and gives it to the tap, before anybody acts on it. */
    Received arrived(byte[] bytes, Link link) {
        Received message = new Received(bytes, link);
        record(Capture.nowMicros(), Direction.IN, link, receiver.phoneOf(message), bytes, false);
        return message;
    }

    void deliver(Received message, boolean tooLarge) {
        loop.guard(tooLarge ? () -> receiver.tooLarge(message) : () -> receiver.receive(message));
    }

    void record(long micros, Direction direction, Link link, @Nullable String phone, byte[] bytes, boolean stateless) {
        tap.record(
                new Capture(micros, direction, link.transport(), link.local(), link.remote(), phone, bytes, stateless));
    }
}
