package rung.web;

import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import rung.base.Problem;
import rung.call.Calls;
import rung.call.log.CallFilter;
import rung.call.view.CallView;
import rung.trace.flow.Flow;
import rung.trace.flow.FlowFilter;
import rung.trace.flow.Flows;
import rung.web.json.Names;

/** Finds the call or flow that an id stands for. With a phone, {@code latest} is that phone's, and no other's is found. */
@Component
class Ids {
    static final String LATEST = "latest";

    private final Calls calls;
    private final Flows flows;

    Ids(Calls calls, Flows flows) {
        this.calls = calls;
        this.flows = flows;
    }

    CallView call(String id, @Nullable String phone) {
        if (phone != null && id.equals(LATEST)) {
            return calls.list(new CallFilter(phone, null, null, null, null, null), null, 1).items().stream()
                    .findFirst()
                    .orElseThrow(() -> none("call", phone));
        }
        CallView call = calls.get(id);
        if (phone != null && !phone.equals(call.phone())) {
            throw anothers("Call " + id, phone);
        }
        return call;
    }

    Flow flow(String id, @Nullable String phone) {
        if (phone != null && id.equals(LATEST)) {
            return flows.list(FlowFilter.ofPhone(phone), Long.MAX_VALUE, 1).stream()
                    .findFirst()
                    .orElseThrow(() -> none("flow", phone));
        }
        Flow flow = flows.get(id);
        if (phone != null && !flow.phones().contains(phone)) {
            throw anothers("Flow " + id, phone);
        }
        return flow;
    }

    /** For a filter, in which an id that no flow has matches nothing. */
    String flowId(String id, @Nullable String phone) {
        return id.equals(LATEST) ? flow(id, phone).id() : id;
    }

    private static Problem none(String noun, String phone) {
        return Problem.notFound("Phone " + Names.shown(phone) + " has no " + noun + ", so 'latest' stands for none.");
    }

    private static Problem anothers(String which, String phone) {
        return Problem.notFound(which + " is not one of phone " + Names.shown(phone) + "'s.");
    }
}
