package rung.phone;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.convert.DurationUnit;
import rung.media.codec.Codec;
import rung.media.srtp.SrtpMode;
import rung.media.stream.AudioMode;
import rung.wire.Transport;

/** A phone as the user wrote it, in a request or in the configuration. {@link Account} is the checked form. */
public record PhoneSpec(
        @Nullable String address,
        @Nullable String displayName,
        @Nullable String password,
        @Nullable String authUser,
        @Nullable String server,
        @Nullable Transport transport,
        @Nullable Boolean tlsVerify,
        @Nullable String answer,
        @Nullable AudioMode audio,
        @Nullable List<Codec> codecs,
        @Nullable SrtpMode srtp,
        @Nullable Boolean record,
        @Nullable Boolean followTransfers,
        @DurationUnit(ChronoUnit.SECONDS) @Nullable Duration sessionExpires,
        @Nullable Boolean register,
        @Nullable List<String> numbers,
        @Nullable Boolean escapeHash,
        @Nullable Boolean outbound,
        @Nullable String instanceId,
        @Nullable List<String> trustedHosts,
        @Nullable Boolean allowDowngrade,
        @Nullable Boolean serverOnly) {

    static final PhoneSpec BLANK = new PhoneSpec(
            null, null, null, null, null, null, null, null, null, null, null, null, null, null, null, null, null, null,
            null, null, null, null);

    /** The same phone, at another address and server and with another password and transport. */
    PhoneSpec at(
            @Nullable String otherAddress,
            @Nullable String otherServer,
            @Nullable String otherPassword,
            @Nullable Transport otherTransport) {
        return with(otherAddress, otherServer, otherPassword, otherTransport, codecs);
    }

    private PhoneSpec with(
            @Nullable String otherAddress,
            @Nullable String otherServer,
            @Nullable String otherPassword,
            @Nullable Transport otherTransport,
            @Nullable List<Codec> otherCodecs) {
        return new PhoneSpec(
                otherAddress,
                displayName,
                otherPassword,
                authUser,
                otherServer,
                otherTransport,
                tlsVerify,
                answer,
                audio,
                otherCodecs,
                srtp,
                record,
                followTransfers,
                sessionExpires,
                register,
                numbers,
                escapeHash,
                outbound,
                instanceId,
                trustedHosts,
                allowDowngrade,
                serverOnly);
    }

    /** This edit of what GET gave, with what its {@code password}, {@code transport} and {@code codecs} cannot show. */
    PhoneSpec editing(@Nullable String oldPassword, boolean autoTransport, boolean autoCodecs) {
        return with(
                address,
                server,
                password == null ? oldPassword : password,
                autoTransport && transport == Transport.UDP ? null : transport,
                autoCodecs && Codec.USUAL.equals(codecs) ? null : codecs);
    }

    /** With no password. */
    @Override
    public String toString() {
        return String.valueOf(address);
    }
}
