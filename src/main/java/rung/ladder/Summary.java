package rung.ladder;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import rung.media.dtmf.DtmfInfo;
import rung.media.sdp.Sdp;
import rung.wire.Header;
import rung.wire.Numbers;
import rung.wire.Party;
import rung.wire.Reason;
import rung.wire.Traced;
import rung.wire.Uri;
import rung.wire.WireMessage;

/** What a message does, in a few words for its arrow. The first word is always its method or its status. */
public final class Summary {
    private static final int LONGEST = 80;
    private static final int LONGEST_PART = 32;
    private static final int MOST_CODECS = 3;
    private static final Pattern STATUS_LINE = Pattern.compile("\\s*+SIP/2\\.0 +(\\d{3}[^\\r\\n]*)");
    private static final Set<String> NOT_CODECS = Set.of("telephone-event", "cn", "red", "rtx", "ulpfec");

    /** The commonest causes of ITU-T Q.850, for a peer that sends only the number. */
    private static final Map<String, String> Q850 = Map.ofEntries(
            Map.entry("1", "unallocated number"),
            Map.entry("16", "normal clearing"),
            Map.entry("17", "user busy"),
            Map.entry("18", "no user responding"),
            Map.entry("19", "no answer"),
            Map.entry("21", "call rejected"),
            Map.entry("27", "destination out of order"),
            Map.entry("28", "invalid number format"),
            Map.entry("31", "normal, unspecified"),
            Map.entry("34", "no circuit available"),
            Map.entry("38", "network out of order"),
            Map.entry("41", "temporary failure"),
            Map.entry("44", "channel not available"),
            Map.entry("58", "bearer not available"),
            Map.entry("88", "incompatible destination"),
            Map.entry("102", "timer expired"),
            Map.entry("127", "interworking"));

    private final WireMessage message;
    private final List<String> words = new ArrayList<>(4);

    private Summary(WireMessage message) {
        this.message = message;
    }

    /**
     * One line, free of control characters.
     *
     * @param earlier the messages with SDP that went before it in its flow and at its phone, oldest first; asked for only
     *     if it may change a session
     */
    public static String of(Traced traced, Supplier<List<Traced>> earlier) {
        Summary summary = new Summary(traced.message());
        switch (traced.message().kind()) {
            case REQUEST -> summary.request(traced, earlier);
            case RESPONSE -> summary.response();
            case MALFORMED -> summary.words.add("malformed: " + traced.message().startLine());
        }
        return Plain.line(String.join(" ", summary.words), LONGEST);
    }

    /** The address and port at which the message's SDP asks for its media. */
    public static @Nullable String sdpAddress(WireMessage message) {
        Sdp.Stream stream = Offers.mainStream(Offers.sdpOf(message));
        if (stream == null || stream.address() == null) {
            return null;
        }
        String host = Plain.line(stream.address(), 64);
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + stream.port();
    }

    private void request(Traced traced, Supplier<List<Traced>> earlier) {
        String method = String.valueOf(message.method());
        Party to = message.to();
        boolean inDialog = to != null && to.tag() != null;
        words.add(inDialog && method.equals("INVITE") ? "re-INVITE" : method);
        switch (method) {
            case "INVITE", "UPDATE" -> offer(traced, inDialog, earlier);
            case "REGISTER" -> register();
            case "SUBSCRIBE", "PUBLISH" -> subscribe(method);
            case "NOTIFY" -> notification();
            case "REFER" -> refer();
            case "INFO" -> {
                Character key = DtmfInfo.digit(message.header("Content-Type"), message.bodyText());
                add(key == null ? null : "digit " + key);
            }
            case "ACK" -> answer(traced, earlier);
            case "BYE", "CANCEL" -> cause();
            default -> media(Offers.sdpOf(message));
        }
        // An ACK only repeats those of its INVITE.
        if (!method.equals("ACK")
                && (message.header("Authorization") != null || message.header("Proxy-Authorization") != null)) {
            words.add("with credentials");
        }
    }

    private void response() {
        int status = requireNonNull(message.status());
        words.add(String.valueOf(status));
        // Kamailio's 100 is a whole sentence, which says nothing and fills the widest column.
        words.add(Plain.line(
                status == 100 ? String.valueOf(message.reason()).split(" -- ", 2)[0] : message.reason(), 44));
        media(Offers.sdpOf(message));
        if (status / 100 == 3) {
            target(message.header("Contact"));
        } else if (status == 422 || status == 423) {
            long least = Numbers.leading(message.header(status == 422 ? "Min-SE" : "Min-Expires"), -1);
            add(least < 0 ? null : "at least " + least + " s");
        } else if (status >= 400) {
            cause();
        }
    }

    private void offer(Traced traced, boolean inDialog, Supplier<List<Traced>> earlier) {
        Sdp sdp = Offers.sdpOf(message);
        if (message.sdp() == null) {
            boolean invite = "INVITE".equals(message.method());
            add(invite ? "no SDP" : message.header("Session-Expires") != null ? "refresh" : null);
        } else if (sdp == null || !inDialog) {
            media(sdp);
        } else {
            switch (Offers.change(traced, sdp, earlier.get())) {
                case HOLD -> words.add("hold");
                case RESUME -> words.add("resume");
                case NONE -> words.add("refresh");
                case MOVE -> {
                    media(sdp);
                    words.add("new address");
                }
                case OTHER -> media(sdp);
            }
        }
        add(message.header("Replaces") == null ? null : "replaces a call");
    }

    /** FreeSWITCH and others hold and resume by a re-INVITE with no SDP, so that only its ACK tells. */
    private void answer(Traced traced, Supplier<List<Traced>> earlier) {
        Sdp sdp = Offers.sdpOf(message);
        Sdp.Stream main = Offers.mainStream(sdp);
        Offers.Change change = sdp == null ? null : Offers.change(traced, sdp, earlier.get());
        if (change == Offers.Change.RESUME) {
            words.add("resume");
        } else if (change == Offers.Change.HOLD && main != null && main.sends()) {
            words.add("hold");
        } else {
            media(sdp);
        }
    }

    private void media(@Nullable Sdp sdp) {
        Sdp.Stream main = Offers.mainStream(sdp);
        if (sdp == null || main == null) {
            add(message.sdp() == null ? null : sdp == null ? "unreadable SDP" : "no media");
            return;
        }
        if (main.liveAudio()) {
            List<String> codecs = main.formats().stream()
                    .map(format -> requireNonNullElse(format.encoding(), format.id()))
                    .filter(name -> !NOT_CODECS.contains(name.toLowerCase(Locale.ROOT)))
                    .distinct()
                    .toList();
            codecs.stream().limit(MOST_CODECS).forEach(this::add);
            add(codecs.size() > MOST_CODECS ? "+" + (codecs.size() - MOST_CODECS) : null);
            add(main.protocol().toUpperCase(Locale.ROOT).contains("SAVP") ? "SRTP" : null);
        }
        sdp.streams().stream()
                .filter(stream -> stream.port() != 0 && !stream.liveAudio())
                .map(stream -> stream.media().equals("image") ? "T.38" : stream.media())
                .distinct()
                .forEach(this::add);
        add(main.direction().equals("sendrecv") ? null : main.direction());
    }

    /** A Contact's own interval outranks Expires (RFC 3261 §10.2.1.1). One binding may go as another is made. */
    private void register() {
        List<String> contacts = message.values("Contact");
        long general = Numbers.leading(message.header("Expires"), -1);
        long[] asked = contacts.stream()
                .mapToLong(contact -> Numbers.leading(Header.parameter(contact, "expires"), general))
                .filter(seconds -> seconds != 0)
                .toArray();
        if (contacts.isEmpty()) {
            words.add("query");
        } else if (asked.length == 0) {
            words.add(contacts.contains("*") ? "unregister all" : "unregister");
        } else {
            add(asked[0] < 0 ? null : asked[0] + " s");
        }
    }

    private void subscribe(String method) {
        long seconds = Numbers.leading(message.header("Expires"), -1);
        add(beforeParameters("Event"));
        add(seconds < 0 ? null : seconds > 0 ? seconds + " s" : method.equals("PUBLISH") ? "remove" : "unsubscribe");
    }

    /** That of a transfer quotes the new call's response (RFC 3515 §2.4.5). */
    private void notification() {
        Matcher fragment = STATUS_LINE.matcher(requireNonNullElse(message.bodyText(), ""));
        if (fragment.lookingAt()) {
            add(fragment.group(1));
        } else {
            add(beforeParameters("Event"));
            String state = beforeParameters("Subscription-State");
            add("active".equalsIgnoreCase(state) ? null : state);
        }
    }

    private void refer() {
        Uri target = target(message.header("Refer-To"));
        add(target != null && target.headerValues().containsKey("replaces") ? "attended" : null);
    }

    private @Nullable Uri target(@Nullable String address) {
        if (address == null) {
            return null;
        }
        Uri uri = Uri.read(Party.read(address).uri());
        Object name = uri.userName() == null ? uri.hostPort() : uri.userName();
        add(name == null ? null : "to " + name);
        return uri;
    }

    private void cause() {
        Reason.of(message).stream().findFirst().ifPresent(reason -> {
            add(reason.cause().isEmpty() ? null : "cause " + reason.cause());
            boolean bare = reason.text().isBlank() && reason.protocol().equalsIgnoreCase("Q.850");
            add(bare ? Q850.get(reason.cause()) : reason.text());
        });
    }

    private @Nullable String beforeParameters(String header) {
        String value = message.header(header);
        return value == null ? null : value.split(";", 2)[0];
    }

    private void add(@Nullable String part) {
        if (part != null && !part.isBlank()) {
            words.add(Plain.line(part, LONGEST_PART));
        }
    }
}
