package rung.call.log;

import org.jspecify.annotations.Nullable;
import rung.call.view.CallDirection;
import rung.call.view.CallState;
import rung.call.view.CallView;

/** Which calls to list. A null matches all. */
public record CallFilter(
        @Nullable String phone,
        @Nullable CallState state,
        @Nullable CallDirection direction,
        @Nullable String flow,
        @Nullable String load,
        @Nullable Boolean failed) {

    public static final CallFilter ALL = new CallFilter(null, null, null, null, null, null);

    boolean matches(CallView call) {
        return (phone == null || phone.equals(call.phone()))
                && (state == null || state == call.state())
                && (direction == null || direction == call.direction())
                && (flow == null || flow.equals(call.flow()))
                && (load == null || load.equals(call.load()))
                && (failed == null || failed == call.failed());
    }
}
