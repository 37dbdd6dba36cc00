package rung.call;

import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import rung.media.codec.Codec;
import rung.media.srtp.SrtpMode;
import rung.media.stream.AudioMode;
import rung.phone.AnyRequest;
import rung.sip.text.Address;
import rung.sip.text.UserHeaders;

/**
 * What to dial and how. A null takes the phone's own setting.
 *
 * @param sdp the user's own offer; empty to send none and answer in the ACK
 * @param ack false withholds the ACK of the 2xx, to see what the callee makes of that
 * @param load the load run that the call belongs to
 */
public record Invite(
        Address to,
        UserHeaders headers,
        @Nullable String sdp,
        @Nullable AudioMode audio,
        @Nullable List<Codec> codecs,
        @Nullable SrtpMode srtp,
        @Nullable Boolean record,
        boolean ack,
        @Nullable String load) {

    public Invite {
        AnyRequest.checkSize("sdp", sdp);
        // SDP typed into JSON seldom has its CRs, and some peers insist on them (RFC 8866 §5).
        if (sdp != null && (sdp.isBlank() || sdp.stripLeading().startsWith("v="))) {
            sdp = sdp.lines()
                    .filter(line -> !line.isBlank())
                    .map(line -> line.stripLeading() + "\r\n")
                    .collect(Collectors.joining());
        }
    }

    public static Invite plain(Address to, UserHeaders headers) {
        return new Invite(to, headers, null, null, null, null, null, true, null);
    }
}
