package rung.replay;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import rung.base.Labels;
import rung.call.view.EndReason;
import rung.media.dtmf.DtmfInfo;
import rung.media.sdp.Sdp;
import rung.media.stream.AudioMode;
import rung.media.stream.AudioStats;
import rung.media.timeline.DtmfMode;
import rung.media.timeline.Timeline;
import rung.wire.Header;
import rung.wire.Numbers;
import rung.wire.Party;
import rung.wire.Traced;
import rung.wire.Uri;
import rung.wire.WireMessage;

/** What was done in a call between its INVITE and its end. What Rung did by itself is no move. */
final class InCallMoves {
    private static final long KEY_MICROS = 100_000;
    private static final long SAME_BURST = 400_000;
    private static final int MOST_KEYS = 128;
    private static final Pattern OUTCOME = Pattern.compile("\\s*SIP/2\\.0 +([2-6][0-9][0-9])");

    private record Press(long at, long until, char key, DtmfMode mode, int status) {}

    private final CallLeg leg;
    private final List<CallLeg> legs;
    private final List<Move> moves;
    private final SavedScenario scenario;
    private final List<Press> presses = new ArrayList<>();
    private StoredRequest refreshed;
    private @Nullable String contact;
    private boolean holding;
    private boolean held;
    private @Nullable Move heldSince;

    InCallMoves(CallLeg leg, List<CallLeg> legs, List<Move> moves, SavedScenario scenario) {
        this.leg = leg;
        this.legs = legs;
        this.moves = moves;
        this.scenario = scenario;
        refreshed = leg.invite;
        Traced answer = leg.invite.response();
        contact = (leg.outgoing() || answer == null ? leg.invite.latest() : answer.message()).header("Contact");
    }

    void add() {
        for (StoredRequest request : leg.requests) {
            boolean change = request.is("INVITE") || request.is("UPDATE");
            String event = requireNonNullElse(request.message().header("Event"), "");
            if (request.method().matches("ACK|PRACK|CANCEL|BYE")
                    || (request.is("NOTIFY") && event.startsWith("refer"))
                    || leg.over(request.start())) {
                continue;
            } else if (change && request.sent()) {
                changed(request);
            } else if (change) {
                changedByPeer(request);
            } else if (request.sent()) {
                sent(request);
            } else if (request.is("REFER")
                    ? !request.accepted()
                    : request.method().matches("MESSAGE|INFO") && LegAudio.key(request) == null) {
                moves.add(Move.seen(
                        request.start(), leg.step("expect").with("message", PhoneRequests.arrival(request.message()))));
            }
            refreshed = change && request.accepted() ? request : refreshed;
        }
        endHeld(Long.MAX_VALUE);
        digits();
    }

    private void changed(StoredRequest request) {
        WireMessage message = request.message();
        Sdp.Stream offer = Offered.audio(message.sdp());
        boolean hold = offer == null ? holding : !offer.direction().contains("recv");
        boolean moved = !Objects.equals(contact, message.header("Contact"));
        contact = message.header("Contact");
        // RFC 4028 §10: a refresh comes at half the interval.
        long half = Numbers.leading(message.header("Session-Expires"), 0) * Move.SECOND / 2;
        boolean due = half > 0 && request.start() - refreshed.end() > half * 9 / 10;
        if (message.sdp() == null || (hold == holding && (due || moved))) {
            return;
        }
        SavedStep step = request.is("UPDATE")
                ? leg.step("update").with("hold", hold == holding ? null : hold)
                : leg.step(hold == holding ? "reinvite" : hold ? "hold" : "resume");
        command(step.with("headers", headers(message)), request);
        holding = request.accepted() ? hold : holding;
    }

    private void changedByPeer(StoredRequest request) {
        Sdp.Stream offer = Offered.audio(request.message().sdp());
        if (offer != null && request.accepted() && offer.receives() == held && !holding) {
            held = !held;
            endHeld(request.start());
            heldSince = Move.seen(request.end(), leg.step("expect").with("remoteHold", held));
        }
    }

    private void endHeld(long time) {
        if (heldSince != null) {
            moves.add(new Move(Move.Kind.SEEN, heldSince.at(), Math.min(time, leg.end()), heldSince.step()));
        }
    }

    private void sent(StoredRequest request) {
        WireMessage message = request.message();
        Character key = LegAudio.key(request);
        String target = message.header("Refer-To");
        if (key != null && DtmfInfo.body(key).equals(message.bodyText())) {
            presses.add(new Press(request.start(), request.end(), key, DtmfMode.INFO, request.outcome()));
        } else if (request.is("REFER") && target != null) {
            transfer(request, Party.read(target).uri());
        } else {
            SavedStep step =
                    leg.step("requests").with("method", request.method()).with("headers", headers(message));
            command(KeptText.withBody(step, message, scenario), request);
        }
    }

    private void command(SavedStep step, StoredRequest request) {
        if (request.response() == null && leg.call.endReason() == EndReason.DIALOG_LOST) {
            step.with("async", true);
        } else {
            step.expecting(request.outcome());
        }
        moves.add(new Move(Move.Kind.IN_CALL, request.start(), request.end(), step));
    }

    private void transfer(StoredRequest refer, String target) {
        String replaces = Uri.read(target).headerValues().get("replaces");
        SavedStep step = leg.step("transfer");
        if (replaces == null) {
            step.with("to", KeptText.target(leg.phone, target, scenario));
        } else {
            CallLeg other = legs.stream()
                    .filter(one -> one.call.localTag().equals(Header.parameter(replaces, "from-tag")))
                    .findFirst()
                    .orElseThrow(() -> SavedScenario.impossible(
                            "its transfer needs the other call too; name that flow in the parameter with"));
            step.with("with", other.name);
        }
        step.with("headers", headers(refer.message(), "Refer-To"));
        if (!refer.accepted()) {
            command(step, refer);
            return;
        }
        for (StoredRequest notify : leg.requests) {
            Matcher line = OUTCOME.matcher(requireNonNullElse(notify.message().bodyText(), ""));
            if (notify.is("NOTIFY") && !notify.sent() && notify.start() > refer.start() && line.lookingAt()) {
                int status = Integer.parseInt(line.group(1));
                moves.add(new Move(Move.Kind.IN_CALL, refer.start(), notify.start(), step.expecting(status)));
                if (status >= 300) {
                    Map<String, Object> report = SavedStep.map("method", "NOTIFY", "body", "SIP/2.0 " + status);
                    moves.add(Move.seen(notify.start(), leg.step("expect").with("message", report)));
                }
                return;
            }
        }
        throw SavedScenario.impossible("no NOTIFY has told the outcome of its transfer, and a step cannot expect that");
    }

    /** Keys that followed each other closely were one command. */
    private void digits() {
        AudioStats audio = leg.call.audio();
        Timeline timeline = audio == null ? null : audio.timeline();
        List<Timeline.Digit> all = timeline == null ? List.of() : timeline.digits();
        if (all.size() >= MOST_KEYS && requireNonNull(timeline).condensed()) {
            throw SavedScenario.impossible("only the last " + MOST_KEYS + " of its digits are kept");
        }
        boolean echoes = LegAudio.mode(leg.call) != AudioMode.TONE
                && (leg.phone.view().audio() == AudioMode.ECHO || LegAudio.mode(leg.call) == AudioMode.ECHO);
        for (Timeline.Digit digit : all) {
            long at = Move.micros(digit.time());
            boolean echoed = echoes
                    && all.stream()
                            .anyMatch(heard -> !heard.sent()
                                    && heard.key() == digit.key()
                                    && !heard.time().isAfter(digit.time())
                                    && at - Move.micros(heard.time()) < Move.SECOND);
            if (digit.sent() && !echoed) {
                presses.add(new Press(at, at + KEY_MICROS, digit.key(), digit.mode(), 0));
            }
        }
        presses.sort(Comparator.comparingLong(Press::at));
        StringBuilder keys = new StringBuilder();
        for (int i = 0; i < presses.size(); i++) {
            Press press = presses.get(i);
            Press next = i + 1 < presses.size() ? presses.get(i + 1) : null;
            keys.append(press.key());
            if (next == null
                    || next.mode() != press.mode()
                    || next.at() - press.at() > SAME_BURST
                    || press.status() >= 300
                    || keys.length() == MOST_KEYS) {
                SavedStep step = leg.step("dtmf")
                        .with("digits", keys.toString())
                        .with("mode", Labels.of(press.mode()))
                        .expecting(press.status());
                moves.add(new Move(
                        Move.Kind.TIMED, presses.get(i + 1 - keys.length()).at(), press.until(), step));
                keys.setLength(0);
            }
        }
    }

    private Map<String, Object> headers(WireMessage message, String... without) {
        return KeptText.ofUser(message, leg.phone, scenario, without);
    }
}
