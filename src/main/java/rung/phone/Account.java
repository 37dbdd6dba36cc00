package rung.phone;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import rung.base.PracticeServer;
import rung.base.Problem;
import rung.media.codec.Codec;
import rung.media.srtp.SrtpMode;
import rung.media.stream.AudioMode;
import rung.sip.Identity;
import rung.sip.Leeway;
import rung.sip.text.Address;
import rung.sip.text.Escapes;
import rung.wire.SipUri;
import rung.wire.Transport;

/**
 * A phone's settings, checked and with their defaults.
 *
 * @param answer {@link #MANUAL}, {@link #AUTO}, or the status with which to refuse
 * @param sessionExpires the session timer to ask for, in seconds; zero for none
 * @param numbers what else it answers to; one that ends in {@code *} stands for all that begin so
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
        long sessionExpires,
        List<String> numbers,
        boolean escapeHash,
        Leeway leeway) {

    public static final int MANUAL = 0;
    public static final int AUTO = 200;

    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9+][A-Za-z0-9._+-]{0,63}");
    private static final int LONGEST_TEXT = 256;
    private static final int MOST_NUMBERS = 100;
    private static final int MOST_HOSTS = 32;
    private static final Pattern UUID_URN =
            Pattern.compile("(?i)<?(?:urn:uuid:)?(\\p{XDigit}{8}(?:-\\p{XDigit}{4}){3}-\\p{XDigit}{12})>?");
    private static final Pattern URN = Pattern.compile("(?i)<?(urn:(?!uuid:)[a-z0-9-]+:[a-z0-9()+,.:=@;$_!*'%/-]+)>?");

    /** {@code prefix} goes before each field's name in an error. {@code instances} gives a name its instance id. */
    static Account of(String name, PhoneSpec spec, String prefix, UnaryOperator<String> instances) {
        if (!NAME.matcher(name).matches()) {
            throw Problem.badInput("A phone's name" + (prefix.isEmpty() ? "" : " in rung.phones")
                    + " is 1 to 64 letters, digits and . _ + -, and begins with a letter, a digit or +.");
        }
        return named(name, spec, prefix, instances);
    }

    /** Throws a {@link Problem} if no phone can be made of these. */
    public static Account check(String name, PhoneSpec spec) {
        return of(name, spec, "", UnaryOperator.identity());
    }

    /** Under any name. */
    static Account named(String name, PhoneSpec spec, String prefix, UnaryOperator<String> instances) {
        Duration session = requireNonNullElse(spec.sessionExpires(), Duration.ZERO);
        if (!session.isZero() && (session.toSeconds() < 1 || session.toHours() > 24)) {
            throw Problem.badInput(prefix + "sessionExpires must be from 1s to 24h.");
        }
        List<Codec> codecs = requireNonNullElse(spec.codecs(), List.of());
        return new Account(
                spec,
                identity(name, spec, prefix, instances),
                answer(prefix + "answer", spec.answer()),
                requireNonNullElse(spec.audio(), AudioMode.TONE),
                codecs.isEmpty() ? Codec.USUAL : List.copyOf(codecs),
                requireNonNullElse(spec.srtp(), SrtpMode.OFF),
                Boolean.TRUE.equals(spec.record()),
                Boolean.TRUE.equals(spec.followTransfers()),
                session.toSeconds(),
                numbers(prefix + "numbers", spec.numbers()),
                !Boolean.FALSE.equals(spec.escapeHash()),
                leeway(prefix + "trustedHosts", spec));
    }

    /** Empty if the user has left the choice to Rung, which then takes more codecs than it offers. */
    public List<Codec> chosenCodecs() {
        return requireNonNullElse(spec.codecs(), List.of());
    }

    public boolean serverOnly() {
        return Boolean.TRUE.equals(spec.serverOnly());
    }

    public String name() {
        return identity.name();
    }

    /** By what a registrar knows it, so phones that have the same may replace each other's bindings. */
    public String addressOfRecord() {
        return user() + "@" + identity.address().host().toLowerCase(Locale.ROOT);
    }

    /** The user part by which incoming requests find the phone. */
    String user() {
        return requireNonNull(identity.address().plainUser());
    }

    private static Identity identity(String name, PhoneSpec spec, String prefix, UnaryOperator<String> instances) {
        if (spec.address() == null) {
            throw Problem.badInput(prefix + "address is required, such as sip:alice@example.com.");
        }
        String serverText = text(prefix + "server", spec.server());
        SipUri server = serverText == null ? null : Address.server(prefix + "server", serverText);
        Address typed = Address.typed(
                prefix + "address", spec.address(), server == null ? null : server.keeping("transport", "user"));
        SipUri address = SipUri.parse(typed.uri());
        String user = address == null ? null : address.plainUser();
        if (address == null || user == null) {
            throw Problem.badInput(
                    prefix + "address must be a SIP address with a user, such as sip:alice@example.com.");
        }
        String password = spec.password() == null || spec.password().isEmpty() ? null : spec.password();
        if (spec.password() == null && server == null && address.hostPort().equalsIgnoreCase(PracticeServer.DOMAIN)) {
            password = PracticeServer.PASSWORD;
        }
        if (password != null && Escapes.oneLine(prefix + "password", password).length() > LONGEST_TEXT) {
            throw Problem.badInput(prefix + "password is longer than " + LONGEST_TEXT + " characters.");
        }
        if (spec.transport() != null && !spec.transport().spoken()) {
            throw Problem.badInput(prefix + "transport must be udp, tcp or tls.");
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
                !Boolean.FALSE.equals(spec.tlsVerify()),
                instance(name, spec, prefix, instances));
    }

    private static @Nullable String instance(
            String name, PhoneSpec spec, String prefix, UnaryOperator<String> instances) {
        String typed = text(prefix + "instanceId", spec.instanceId());
        Matcher uuid = UUID_URN.matcher(requireNonNullElse(typed, ""));
        Matcher urn = URN.matcher(requireNonNullElse(typed, ""));
        String own = uuid.matches()
                ? "urn:uuid:" + uuid.group(1).toLowerCase(Locale.ROOT)
                : urn.matches() ? urn.group(1) : null;
        if (typed != null && own == null) {
            throw Problem.badInput(prefix
                    + "instanceId must be a UUID or a URN, such as urn:uuid:f81d4fae-7dec-11d0-a765-00a0c91e6bf6.");
        }
        return !Boolean.TRUE.equals(spec.outbound()) ? null : own == null ? instances.apply(name) : own;
    }

    private static List<String> numbers(String field, @Nullable List<String> typed) {
        return texts(field, typed, MOST_NUMBERS)
                .map(number -> {
                    String plain = number.matches("[+0-9*#() ./-]*") ? number.replaceAll("[() ./-]", "") : number;
                    if (!plain.matches("[^\\s@:;<>\"]+")) {
                        throw Problem.badInput(
                                field
                                        + " takes numbers or users with no domain, such as +4930123456, +4930123* or * for any.");
                    }
                    return plain;
                })
                .distinct()
                .toList();
    }

    private static Leeway leeway(String field, PhoneSpec spec) {
        List<String> hosts = texts(field, spec.trustedHosts(), MOST_HOSTS).toList();
        if (hosts.stream().anyMatch(host -> host.matches(".+/[0-9]+|.+\\*.*|\\*.+"))) {
            throw Problem.badInput(field + " takes hosts as host or host:port, or * for any; no ranges or patterns.");
        }
        return new Leeway(
                hosts.stream()
                        .filter(host -> !host.equals("*"))
                        .map(host -> Address.server(field, host).keeping())
                        .toList(),
                hosts.contains("*"),
                Boolean.TRUE.equals(spec.allowDowngrade()));
    }

    private static Stream<String> texts(String field, @Nullable List<String> typed, int most) {
        if (typed != null && typed.size() > most) {
            throw Problem.badInput(field + " may hold at most " + most + " entries.");
        }
        return typed == null
                ? Stream.empty()
                : typed.stream().map(each -> text(field, each)).filter(Objects::nonNull);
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
