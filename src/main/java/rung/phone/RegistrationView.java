package rung.phone;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rung.base.Fault;
import rung.base.Withheld;
import rung.sip.RequestOutcome;

/**
 * A registration as the API shows it.
 *
 * @param expires the seconds that the registrar granted
 * @param detail why it failed
 * @param retryAt when a failed one is tried again
 * @param serviceRoute the route that the registrar gave for the phone's requests (RFC 3608)
 * @param outbound whether the registrar bound the phone by its instance id (RFC 5626)
 */
public record RegistrationView(
        RegistrationState state,
        @Nullable Long expires,
        @Nullable Instant expiresAt,
        @Nullable String contact,
        @Nullable String flow,
        @Nullable Integer sipStatus,
        @Nullable String detail,
        @Nullable Fault fault,
        @Nullable Instant retryAt,
        List<String> serviceRoute,
        boolean outbound,
        @Nullable Withheld withheld) {
    static RegistrationView plain(RegistrationState state, @Nullable String flow) {
        return new RegistrationView(state, null, null, null, flow, null, null, null, null, List.of(), false, null);
    }

    static RegistrationView registered(
            long seconds, String contact, RequestOutcome outcome, List<String> serviceRoute, boolean outbound) {
        Instant until = Instant.now().plusSeconds(seconds);
        return new RegistrationView(
                RegistrationState.REGISTERED,
                seconds,
                until,
                contact,
                outcome.flow(),
                outcome.status(),
                null,
                null,
                null,
                serviceRoute,
                outbound,
                null);
    }

    static RegistrationView failed(RequestOutcome outcome, String detail, @Nullable Instant retryAt) {
        Integer status = outcome.status() == 0 ? null : outcome.status();
        return new RegistrationView(
                RegistrationState.FAILED,
                null,
                null,
                null,
                outcome.flow(),
                status,
                detail,
                outcome.fault(),
                retryAt,
                List.of(),
                false,
                outcome.withheld());
    }
}
