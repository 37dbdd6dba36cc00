package rung.replay;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import rung.json.Names;
import rung.ladder.Mask;
import rung.media.codec.Codec;
import rung.media.sdp.Sdp;
import rung.media.srtp.SrtpMode;
import rung.media.stream.AudioMode;
import rung.phone.Phone;
import rung.phone.RegistrationState;
import rung.sip.Identity;
import rung.sip.text.Address;
import rung.trace.flow.Flow;
import rung.trace.flow.FlowOutcome;
import rung.wire.Header;
import rung.wire.Party;
import rung.wire.PercentEncoding;
import rung.wire.SipUri;
import rung.wire.Uri;
import rung.wire.WireMessage;

/** Writes the request that began somebody else's flow as one of the user's phone's, to that phone's own server. */
final class BorrowedRequest {
    /** These belong to the hop, the dialog, the body or the sender's stack, or they say where to send something. */
    private static final Pattern NOT_THE_CALLERS =
            Pattern.compile("(?i)Via|From|To|Call-ID|CSeq|Max-Forwards|Max-Breadth"
                    + "|Contact|(?:Record-|Service-)?Route|Path|Refer-To|Reply-To|In-Reply-To|Replaces|Join|Target-Dialog"
                    + "|Content-.*|MIME-Version|Allow|Allow-Events|Supported|(?:Proxy-)?Require|Accept-Encoding|Recv-Info"
                    + "|Session-Expires|Min-SE|Session-ID|Date|Timestamp|Identity(?:-Info)?|Security-.*|SIP-If-Match"
                    + "|Geolocation.*|P-Charging-.*|P-Visited-Network-ID|P-Called-Party-ID|P-Served-User|Cisco-Guid");

    /** A callee may fetch what these name. */
    private static final Pattern LINKS = Pattern.compile("(?is)(?:Alert|Call|Error)-Info:.*://.*|.*maddr=.*");

    private static final int MOST_CODECS = 20;

    private final StoredRequest request;
    private final Phone phone;
    private final SavedScenario scenario;

    BorrowedRequest(StoredRequest request, Phone phone, SavedScenario scenario) {
        this.request = request;
        this.phone = phone;
        this.scenario = scenario;
    }

    /**
     * @param findings the codes of the flow's errors
     * @param heard whether sound is known to have reached the caller
     */
    void write(Flow flow, Set<String> findings, boolean heard) {
        if (request.inDialog() || request.method().matches("ACK|CANCEL|REFER")) {
            throw SavedScenario.impossible("it begins with " + Names.shown(request.method())
                    + ", which needs a dialog or names an address of the original's");
        }
        String name = scenario.use(phone);
        int status = request.status();
        if (status == 401 || status == 407) {
            scenario.note("The original ended at a challenge. " + name + " answers that, so the test expects success.");
            status = 200;
        }
        if (request.is("REGISTER")) {
            scenario.add(SavedStep.onPhone("register", name).expecting(request.response() == null ? 0 : status));
            return;
        } else if (phone.view().registration().state() == RegistrationState.REGISTERED) {
            scenario.register(phone);
        }
        if (request.is("INVITE")) {
            call(flow, status, findings, heard);
            return;
        }
        SavedStep step = SavedStep.onPhone("requests", name)
                .with("method", request.method())
                .with("to", number())
                .with("headers", headers());
        if (request.message().sdp() == null) {
            KeptText.withBody(step, request.message(), scenario);
        }
        noteIfUnknown(status);
        scenario.add(step.expecting(status));
    }

    private void call(Flow flow, int status, Set<String> findings, boolean heard) {
        String call = scenario.name("out");
        SavedStep invite = SavedStep.onPhone("invite", phone.name())
                .with("to", number())
                .with("as", call)
                .with("headers", headers());
        boolean audio = addMedia(invite);
        boolean rang = request.provisionals.stream()
                .anyMatch(early -> !Objects.equals(early.message().status(), 100));
        SavedStep expect = SavedStep.onCall("expect", call);
        if (status == 487 || (status == 0 && (rang || flow.outcome() == FlowOutcome.CANCELLED))) {
            scenario.add(invite.with("async", true));
            scenario.add(
                    rang
                            ? expect.with("state", "ringing").with("wait", Duration.ofSeconds(15))
                            : expect.with("message", 100));
            scenario.add(SavedStep.onCall("cancel", call).with("expect", 487));
        } else if (status == 0 && findings.contains("no-response")) {
            scenario.allow("no-response");
            scenario.add(invite.with("timeout", Duration.ofSeconds(4)).with("async", true));
            scenario.add(expect.with("endReason", request.provisionals.isEmpty() ? "no-response" : "no-answer")
                    .with("wait", Duration.ofSeconds(10)));
        } else if (status >= 300) {
            if (status == 488 || status == 606) {
                scenario.allow("codec-mismatch");
            }
            scenario.add(invite.expecting(status));
        } else {
            noteIfUnknown(status);
            scenario.add(invite);
            // Long enough for a finding on audio that does not flow.
            scenario.add(expect.with("state", "established")
                    .with("heardAfterAnswer", (heard && audio) ? true : null)
                    .with("for", Duration.ofSeconds(2)));
            scenario.add(SavedStep.onCall("bye", call));
        }
    }

    private void noteIfUnknown(int status) {
        if (status == 0) {
            scenario.note("The original shows no final response, so the test expects success.");
        }
    }

    /** Returns whether the call will have audio. */
    private boolean addMedia(SavedStep invite) {
        String sdp = request.message().sdp();
        Sdp.Stream offer = Offered.audio(sdp);
        if (sdp == null) {
            invite.with("sdp", "");
            return true;
        } else if (offer == null) {
            scenario.note("The original's SDP offers no audio that Rung can read, so the phone makes its usual offer.");
            return true;
        }
        List<String> codecs = Offered.codecs(offer).stream().limit(MOST_CODECS).toList();
        List<String> common = codecs.stream().filter(Codec.NAMES::contains).toList();
        String lacking = codecs.stream()
                .filter(name -> !common.contains(name))
                .map(Names::shown)
                .collect(Collectors.joining(", "));
        if (common.isEmpty()) {
            scenario.note(
                    "Rung has none of the original's codecs, so it offers them with no address and sends no audio.");
            invite.with("sdp", bare(offer))
                    .with("audio", AudioMode.OFF)
                    .with("record", phone.view().record() ? false : null);
            return false;
        } else if (!lacking.isEmpty()) {
            scenario.note("The original also offered " + lacking + ", which Rung lacks.");
        }
        SrtpMode srtp = Offered.srtp(offer);
        invite.with("codecs", common)
                .with("srtp", (srtp == SrtpMode.OFF || srtp == phone.view().srtp()) ? null : srtp);
        return phone.view().audio() != AudioMode.OFF;
    }

    /** The formats alone, at the address and port that stand for none (RFC 8840 §4.1.1). */
    private static String bare(Sdp.Stream offer) {
        StringBuilder media =
                new StringBuilder("v=0\no=- 1 1 IN IP4 0.0.0.0\ns=-\nc=IN IP4 0.0.0.0\nt=0 0\nm=audio 9 RTP/AVP");
        StringBuilder attributes = new StringBuilder("\n");
        offer.formats().stream()
                .filter(format -> format.id().matches("[0-9]{1,3}"))
                .limit(MOST_CODECS)
                .forEach(format -> {
                    media.append(' ').append(format.id());
                    offer.attributes().stream()
                            .filter(line -> line.matches("(?:rtpmap|fmtp):" + format.id() + " [ -~]{1,200}"))
                            .limit(2)
                            .forEach(line -> attributes
                                    .append("a=")
                                    .append(Mask.hide(line))
                                    .append('\n'));
                });
        return media.append(attributes).toString();
    }

    /** The called user at the phone's own domain, or that domain if there is none. */
    private String number() {
        String uri = requireNonNull(request.message().requestUri());
        if (!Uri.schemeOf(uri).matches("sips?|tel")) {
            throw SavedScenario.impossible("its Request-URI is neither sip:, sips: nor tel:");
        }
        String called = Uri.read(uri).user() == null && request.is("INVITE")
                ? requireNonNull(request.message().to()).uri()
                : uri;
        if (Uri.read(called).user() == null) {
            return phone.agent().domain();
        }
        String moved = atHome(called);
        if (moved == null) {
            throw SavedScenario.impossible("the user in its Request-URI is not one that a phone can dial");
        }
        return KeptText.target(phone, moved, scenario);
    }

    /** The URI with the phone's domain for its host. Null if its user is unusable, or could itself name a host. */
    private @Nullable String atHome(String uri) {
        Uri parts = Uri.read(uri);
        String user = parts.userName();
        if (user == null || user.isEmpty() || user.matches("(?s).*[@:%].*") || KeptText.hasSecret(user)) {
            return null;
        }
        SipUri home = phone.account().identity().address();
        String parameters = home.parameters()
                + ("phone".equals(parts.parameterValues().get("user")) && home.parameter("user") == null
                        ? ";user=phone"
                        : "");
        String moved = new SipUri(home.secure(), PercentEncoding.user(user), home.host(), home.port(), parameters, "")
                .toString();
        return KeptText.dialled(phone, moved);
    }

    private Map<String, Object> headers() {
        WireMessage message = request.message();
        Map<String, Object> headers = new LinkedHashMap<>();
        Party from = requireNonNull(message.from());
        Party to = requireNonNull(message.to());
        Identity own = phone.account().identity();
        boolean otherUser =
                !Objects.equals(Uri.read(from.uri()).userName(), own.address().plainUser());
        // A server refuses an account that logs in under its own user and then calls as somebody else. A trunk may.
        boolean tied = own.password() != null
                && own.authUser().equals(own.address().plainUser())
                && phone.view().numbers().isEmpty()
                && !PhoneDeclarations.ofLab(phone);
        if (from.display() != null || (otherUser && !tied)) {
            addParty(
                    headers,
                    "From",
                    tied ? new Party(from.display(), own.address().toString(), null) : from);
        }
        String caller = atHome(from.uri());
        if (otherUser && caller != null) {
            scenario.note(
                    tied
                            ? "From has the phone's own user, as its login. If your server takes any, put in the original's: <"
                                    + caller + ">"
                            : "From has the original caller's number. Take it out if your server wants the phone's own.");
        }
        if (Stream.of("Authorization", "Proxy-Authorization")
                .anyMatch(name -> request.latest().header(name) != null)) {
            scenario.note("The original's credentials are left out: the phone answers a challenge with its own.");
        }
        if (to.display() != null
                || !Objects.equals(
                        Uri.read(to.uri()).userName(),
                        Uri.read(requireNonNull(message.requestUri())).userName())) {
            addParty(headers, "To", to);
        }
        headers.putAll(KeptText.headers(
                message,
                header -> {
                    String name = Header.fullName(header.name());
                    boolean link = LINKS.matcher(name + ":" + header.value()).matches();
                    if (link && !NOT_THE_CALLERS.matcher(name).matches()) {
                        scenario.note(
                                "The header " + Names.shown(name) + " is left out, since it leads to another host.");
                    }
                    return !link
                            && !NOT_THE_CALLERS.matcher(name).matches()
                            && !(request.is("INVITE") && header.is("Accept"));
                },
                scenario));
        return headers;
    }

    private void addParty(Map<String, Object> headers, String name, Party party) {
        String uri = atHome(party.uri());
        String display = party.display() == null ? null : YamlText.oneLine(Names.shown(party.display()));
        String header = uri == null ? null : new Address(display, uri).header();
        if (header != null && KeptText.dialled(phone, header) != null) {
            headers.put(name, KeptText.masked(header, "an address", scenario));
        }
    }
}
