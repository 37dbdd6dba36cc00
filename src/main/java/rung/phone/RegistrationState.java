package rung.phone;

/**
 * Where a phone stands with its registrar.
 *
 * <pre>
 * UNREGISTERED ──► REGISTERING ──► REGISTERED ◄──► FAILED (retried, if it was registered)
 *       ▲                └───────────────┼───────────►│
 *       └────────── unregister ──────────┴────────────┘
 * </pre>
 */
public enum RegistrationState {
    UNREGISTERED,
    REGISTERING,
    REGISTERED,
    FAILED
}
