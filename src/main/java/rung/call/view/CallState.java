package rung.call.view;

/**
 * The states of a call. {@code Call} is the one place where they change.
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
    ENDED;

    /** Whether the diagram has that arrow. */
    public boolean leadsTo(CallState next) {
        return switch (this) {
            case CALLING -> next != CALLING;
            case RINGING -> next == ESTABLISHED || next == ENDED;
            case ESTABLISHED -> next == ENDED;
            case ENDED -> false;
        };
    }
}
