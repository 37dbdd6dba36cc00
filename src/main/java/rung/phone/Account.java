package rung.phone;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import rung.base.Problem;
import rung.media.codec.Codec;
import rung.media.srtp.SrtpMode;
import rung.media.stream.AudioMode;
import rung.sip.Identity;
import rung.sip.text.Address;
import rung.sip.text.Escapes;
import rung.wire.SipUri;
import rung.wire.Transport;

/**
 * A phone's settings, checked and with their defaults.
 *
 * @param answer {@link #MANUAL}, {@link #AUTO}, or the status with which to refuse
 * @param sessionExpires the session timer to ask for, in seconds; zero for none
 */
public record Account(
        PhoneSpec spec,
        Identity identity,
        int answer,
        AudioMode audio,
        List<Codec> codecs,
        SrtpMode srtp,
        boolean record,
        boolean followTransfers,
        long sessionExpires) {

    public static final int MANUAL = 0;
    public static final int AUTO = 200;

    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._+-]{0,63}");
    private static final int LONGEST_TEXT = 256;

    /** {@code prefix} goes before each field's name in an error. */
    static Account of(String name, PhoneSpec spec, String prefix) {
        if (!NAME.matcher(name).matches()) {
            throw Problem.badInput("A phone's name" + (prefix.isEmpty() ? "" : " in rung.phones")
                    + " is 1 to 64 letters, digits and . _ + -, and begins with a letter or digit.");
        }
        Duration session = requireNonNullElse(spec.sessionExpires(), Duration.ZERO);
        if (!session.isZero() && (session.toSeconds() < 1 || session.toHours() > 24)) {
            throw Problem.badInput(prefix + "sessionExpires must be from 1s to 24h.");
        }
        List<Codec> codecs = requireNonNullElse(spec.codecs(), List.of());
        return new Account(
                spec,
                identity(name, spec, prefix),
                answer(prefix + "answer", spec.answer()),
                requireNonNullElse(spec.audio(), AudioMode.TONE),
                codecs.isEmpty() ? List.of(Codec.values()) : List.copyOf(codecs),
                requireNonNullElse(spec.srtp(), SrtpMode.OFF),
                Boolean.TRUE.equals(spec.record()),
                Boolean.TRUE.equals(spec.followTransfers()),
                session.toSeconds());
    }

    public String name() {
        return identity.name();
    }

    /** The user part by which incoming requests find the phone. */
    String user() {
        return requireNonNull(identity.address().plainUser());
    }

    private static Identity identity(String name, PhoneSpec spec, String prefix) {
        if (spec.address() == null) {
            throw Problem.badInput(prefix + "address is required, such as sip:alice@example.com.");
        }
        String serverText = text(prefix + "server", spec.server());
        SipUri server = serverText == null ? null : Address.server(prefix + "server", serverText);
        Address typed = Address.typed(prefix + "address", spec.address(), server);
        SipUri address = SipUri.parse(typed.uri());
        String user = address == null ? null : address.plainUser();
        if (address == null || user == null) {
            throw Problem.badInput(
                    prefix + "address must be a SIP address with a user, such as sip:alice@example.com.");
        }
        String password = spec.password() == null || spec.password().isEmpty() ? null : spec.password();
        if (password != null && Escapes.oneLine(prefix + "password", password).length() > LONGEST_TEXT) {
            throw Problem.badInput(prefix + "password is longer than " + LONGEST_TEXT + " characters.");
        }
        String display = text(prefix + "displayName", spec.displayName());
        Transport asked = server != null && server.transport() != null ? server.transport() : address.transport();
        return new Identity(
                name,
                address.withHeaders(""),
                display == null ? typed.display() : display,
                requireNonNullElse(text(prefix + "authUser", spec.authUser()), user),
                password,
                server == null ? null : new SipUri(false, null, server.host(), server.port(), "", ""),
                asked == null ? spec.transport() : asked,
                !Boolean.FALSE.equals(spec.tlsVerify()));
    }

    private static int answer(String field, @Nullable String typed) {
        String answer = typed == null ? "manual" : typed.strip().toLowerCase(Locale.ROOT);
        if (answer.matches("[4-6][0-9][0-9]")) {
            return Integer.parseInt(answer);
        }
        return switch (answer) {
            case "manual" -> MANUAL;
            case "auto", "200" -> AUTO;
            default -> throw Problem.badInput(field + " must be manual, auto, or a status from 400 to 699.");
        };
    }

    /** Blank counts as absent, as a form's empty field means. */
    private static @Nullable String text(String field, @Nullable String typed) {
        if (typed == null || Escapes.oneLine(field, typed).isBlank()) {
            return null;
        }
        if (typed.length() > LONGEST_TEXT) {
            throw Problem.badInput(field + " is longer than " + LONGEST_TEXT + " characters.");
        }
        return typed.strip();
    }
}
