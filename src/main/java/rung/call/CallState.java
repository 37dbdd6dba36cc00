package rung.call;

/**
 * The states of a call. {@link Call} is the one place where they change.
 *
 * <pre>
 *  invite ──► CALLING ──► RINGING ──► ESTABLISHED ──► ENDED
 *                │    18x   ▲  │   2xx      ▲     BYE    ▲
 *  INVITE ───────┼──────────┘  │            │            │
 *                ├─────────────┼─── 2xx ────┘            │
 *                └─────────────┴── refused, cancelled ───┘
 * </pre>
 */
public enum CallState {
    CALLING,
    RINGING,
    ESTABLISHED,
    ENDED
}
