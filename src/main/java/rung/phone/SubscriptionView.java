package rung.phone;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A subscription as the API shows it.
 *
 * @param id the flow in which it began
 * @param flow the flow that it is in now; another one after it has had to be made anew
 * @param refresh whether Rung keeps it up
 * @param detail why it ended, or why it is being tried again
 */
public record SubscriptionView(
        String id,
        String flow,
        String to,
        @Nullable String event,
        SubscriptionState state,
        boolean refresh,
        @Nullable Instant expiresAt,
        long notifications,
        @Nullable String detail) {}
