package rung.call.invite;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rung.sip.net.Received;
import rung.wire.Header;
import rung.wire.Party;
import rung.wire.SipUri;

/** The targets that 3xx responses have offered for one call (RFC 3261 §8.1.3.4). */
public final class Redirects {
    private static final int MOST = 5;

    private final String first;
    private final List<String> tried = new ArrayList<>(0);
    private final List<String> offered = new ArrayList<>(0);

    public Redirects(String first) {
        this.first = first;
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

    /** Why a final 3xx was not followed. */
    public String whyNot() {
        return tried.size() >= MOST
                ? "Rung follows at most " + MOST + " redirects."
                : "It offers no new address that Rung may follow.";
    }

    /** A call placed to sips: is never sent on in the clear. */
    private boolean usable(String uri) {
        SipUri sip = SipUri.parse(uri);
        return first.startsWith("sips:") ? sip != null && sip.secure() : sip != null || uri.startsWith("tel:");
    }

    private static double preference(String contact) {
        String q = Header.parameter(contact, "q");
        return q != null && q.matches("[01](\\.[0-9]*)?") ? Double.parseDouble(q) : 1;
    }
}
