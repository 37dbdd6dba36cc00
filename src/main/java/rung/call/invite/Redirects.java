package rung.call.invite;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rung.base.Withheld;
import rung.sip.Dialog;
import rung.sip.Provenance;
import rung.sip.RequestOutcome;
import rung.sip.net.Received;
import rung.wire.Header;
import rung.wire.Party;
import rung.wire.SipUri;

/** The targets that 3xx responses have offered for one call (RFC 3261 §8.1.3.4). */
public final class Redirects {
    private static final int MOST = 5;

    private final String first;
    private final Provenance provenance;
    private final List<String> tried = new ArrayList<>(0);
    private final List<String> offered = new ArrayList<>(0);

    private @Nullable Withheld barred;

    public Redirects(Dialog dialog) {
        first = dialog.target();
        provenance = dialog.provenance();
    }

    /** The target to try after this refusal, or null. Each is tried once, and a 6xx ends the search. */
    public @Nullable String next(Received refusal) {
        if (refusal.status() <= 302) {
            offered.addAll(
                    0,
                    refusal.message().values("Contact").stream()
                            .sorted(Comparator.comparing(Redirects::preference).reversed())
                            .map(contact -> Party.read(contact).uri())
                            .filter(this::usable)
                            .limit(MOST)
                            .toList());
        }
        return refusal.status() >= 600 ? null : next();
    }

    /** The target to try after one that could not be reached, or null. */
    public @Nullable String next() {
        offered.removeIf(uri -> uri.equals(first) || tried.contains(uri));
        if (offered.isEmpty() || tried.size() >= MOST) {
            return null;
        }
        tried.add(offered.get(0));
        return offered.remove(0);
    }

    public boolean followed() {
        return !tried.isEmpty();
    }

    /** Adds why a final 3xx was not followed. */
    public RequestOutcome notFollowed(RequestOutcome outcome) {
        if (barred != null) {
            return outcome.because(barred);
        }
        return outcome.because(
                tried.size() >= MOST
                        ? "Rung follows at most " + MOST + " redirects."
                        : "It offers no new address that Rung may follow.");
    }

    /** A call that began on TLS stays there, and one placed to sips: does so on every hop. */
    private boolean usable(String uri) {
        SipUri sip = SipUri.parse(uri);
        if (sip == null && !uri.startsWith("tel:")) {
            return false;
        }
        Withheld clear = first.startsWith("sips:") && (sip == null || !sip.secure())
                ? provenance.barsLeavingSips(uri)
                : provenance.barsUri(uri, "a redirect");
        barred = clear == null ? barred : clear;
        return clear == null;
    }

    private static double preference(String contact) {
        String q = Header.parameter(contact, "q");
        return q != null && q.matches("[01](\\.[0-9]*)?") ? Double.parseDouble(q) : 1;
    }
}
