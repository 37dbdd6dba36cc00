package rung.call.log;

import java.util.ArrayList;
import java.util.List;
import rung.base.Heap;
import rung.call.view.CallView;

/** Gathers calls, newest first, up to a count and a size. It takes one more than fits, to show that there are more. */
final class CallPage {
    static final long MOST_BYTES = Math.min(4 << 20, Heap.percent(1));

    private final int most;
    private final List<CallView> calls = new ArrayList<>();
    private long bytes;

    CallPage(int most) {
        this.most = most;
    }

    boolean full() {
        return calls.size() > most || (bytes > MOST_BYTES && calls.size() > 1);
    }

    void add(CallView call) {
        if (!full()) {
            calls.add(call);
            bytes += call.weight();
        }
    }

    /** With the one too many, if it is {@link #full}. */
    List<CallView> calls() {
        return calls;
    }
}
