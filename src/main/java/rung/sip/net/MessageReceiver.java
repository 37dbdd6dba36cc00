package rung.sip.net;

import org.jspecify.annotations.Nullable;

/** Takes what arrives. Called on the loop's thread. */
public interface MessageReceiver {
    /** The phone that an arriving message is for, which the tap records with it. */
    @Nullable
    String phoneOf(Received message);

    void receive(Received message);

    /** The message, or the start of it, is over the size limit. */
    void tooLarge(Received message);
}
