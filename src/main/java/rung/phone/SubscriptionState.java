package rung.phone;

/** Where a subscription stands (RFC 6665 §4.1.3). It is pending until a NOTIFY says otherwise. */
public enum SubscriptionState {
    PENDING,
    ACTIVE,
    TERMINATED
}
