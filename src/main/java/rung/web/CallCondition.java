package rung.web;

import java.util.Locale;
import org.jspecify.annotations.Nullable;
import rung.call.CallState;
import rung.call.CallView;
import rung.web.json.Names;

/**
 * What a GET of one call waits for.
 *
 * @param dtmf digits that must have been received, in a row
 * @param heard whether sound must have arrived
 */
record CallCondition(@Nullable CallState state, @Nullable String dtmf, boolean heard) {
    /** A sentence on what the call still lacks; null if nothing. */
    @Nullable
    String lack(CallView call) {
        String which = "Call " + call.id();
        if (state != null && call.state() != state) {
            return which + " is " + Names.of(call.state()) + ", not " + Names.of(state) + ".";
        }
        if (dtmf != null && !call.dtmfReceived().contains(dtmf.strip().toUpperCase(Locale.ROOT))) {
            return which + " has received the digits '" + call.dtmfReceived() + "', without '" + dtmf + "'.";
        }
        return heard && (call.audio() == null || !call.audio().heard()) ? which + " has heard no sound." : null;
    }
}
