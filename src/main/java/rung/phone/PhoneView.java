package rung.phone;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import rung.media.codec.Codec;
import rung.media.srtp.SrtpMode;
import rung.media.stream.AudioMode;
import rung.sip.Identity;
import rung.wire.SipUri;
import rung.wire.Transport;

/**
 * A phone as the API shows it.
 *
 * @param server null when calls go straight to their target
 * @param autoTransport no transport was stated, so DNS may choose another than UDP
 * @param autoCodecs none were stated, so it takes any that Rung has from a caller that lacks these
 */
public record PhoneView(
        String name,
        String address,
        @Nullable String displayName,
        String authUser,
        boolean hasPassword,
        @Nullable String server,
        Transport transport,
        boolean autoTransport,
        boolean tlsVerify,
        String answer,
        AudioMode audio,
        List<String> codecs,
        boolean autoCodecs,
        SrtpMode srtp,
        boolean record,
        boolean followTransfers,
        @Nullable Long sessionExpires,
        boolean register,
        List<String> numbers,
        boolean escapeHash,
        boolean outbound,
        @Nullable String instanceId,
        List<String> trustedHosts,
        boolean allowDowngrade,
        boolean serverOnly,
        RegistrationView registration) {

    static PhoneView of(Account account, RegistrationView registration) {
        Identity identity = account.identity();
        SipUri server = identity.server();
        String answer = switch (account.answer()) {
            case Account.MANUAL -> "manual";
            case Account.AUTO -> "auto";
            default -> Integer.toString(account.answer());
        };
        return new PhoneView(
                account.name(),
                identity.address().toString(),
                identity.displayName(),
                identity.authUser(),
                identity.password() != null,
                server == null ? null : server.hostPort(),
                requireNonNullElse(identity.transport(), Transport.UDP),
                identity.transport() == null,
                identity.tlsVerify(),
                answer,
                account.audio(),
                account.codecs().stream().map(Codec::name).toList(),
                account.chosenCodecs().isEmpty(),
                account.srtp(),
                account.record(),
                account.followTransfers(),
                account.sessionExpires() == 0 ? null : account.sessionExpires(),
                Boolean.TRUE.equals(account.spec().register()),
                account.numbers(),
                account.escapeHash(),
                identity.instance() != null,
                identity.instance(),
                Stream.concat(
                                account.leeway().hosts().stream().map(SipUri::hostPort),
                                Stream.of("*").filter(any -> account.leeway().anyHost()))
                        .toList(),
                account.leeway().downgrade(),
                account.serverOnly(),
                registration);
    }
}
