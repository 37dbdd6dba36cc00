package rung.streams;

import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import rung.media.codec.Codec;
import rung.media.codec.Pcm;
import rung.media.sdp.Sdp;
import rung.media.sdp.SdpSyntax;
import rung.media.srtp.CryptoAttribute;
import rung.media.srtp.SrtpContext;

/** Knows what one stream's payload types stand for, and decrypts it where the flow shows its key. */
final class Payloads {

    private static final int FIRST_DYNAMIC = 96;
    private static final int MOST_KEYS = 8;

    /** After so many packets that no key fits, only one in so many is tried. */
    private static final int TRIES = 25;

    private final Sdp.@Nullable Format[] formats = new Sdp.Format[128];
    private final Set<Integer> accepted = new HashSet<>();
    private final List<SrtpContext> keys = new ArrayList<>();
    private final boolean secure;
    final String media;
    private long failures;
    private boolean decrypted;

    Payloads(CapturedStream stream, Signalling signalling) {
        List<MediaEnd> senders = at(signalling, stream.source());
        List<MediaEnd> receivers = at(signalling, stream.destination());
        List<MediaEnd> named =
                Stream.concat(senders.stream(), receivers.stream()).toList();
        for (MediaEnd end : named) {
            for (Sdp.Format format : end.line().formats()) {
                int type = SdpSyntax.number(format.id());
                if (type >= 0 && type < formats.length) {
                    formats[type] = format;
                    // Equipment mixes up whose dynamic numbers count (RFC 3264 §5.1).
                    if (receivers.isEmpty() || receivers.contains(end) || type >= FIRST_DYNAMIC) {
                        accepted.add(type);
                    }
                }
            }
        }
        media = named.isEmpty() ? "audio" : named.get(0).line().media();
        // An offer may hold a key that its answer does not take up.
        secure = !named.isEmpty()
                && signalling.ends.stream()
                        .filter(end -> end.line().media().equals(media)
                                && (senders.isEmpty() || receivers.isEmpty() || named.contains(end)))
                        .allMatch(MediaEnd::secure);
        Stream.concat(senders.stream(), signalling.ends.stream())
                .flatMap(end -> CryptoAttribute.all(end.line()).stream())
                .distinct()
                .limit(MOST_KEYS)
                .forEach(key -> keys.add(new SrtpContext(key)));
    }

    private static List<MediaEnd> at(Signalling signalling, InetSocketAddress address) {
        return signalling.ends.stream()
                .filter(end -> end.addresses().contains(address))
                .toList();
    }

    /** Decrypts the packet in place if need be, and returns whether its payload can be read. */
    boolean open(ByteBuffer packet, int start) {
        if (!keys.isEmpty() && (failures++ < TRIES || failures % TRIES == 0)) {
            for (int at = 0; at < keys.size(); at++) {
                if (keys.get(at).unprotect(packet, start)) {
                    Collections.swap(keys, 0, at);
                    failures = 0;
                    decrypted = true;
                    return true;
                }
            }
        }
        return !encrypted();
    }

    boolean encrypted() {
        return secure || decrypted;
    }

    /** In upper case; null if nothing says. */
    @Nullable
    String encoding(int type) {
        Sdp.Format format = formats[type];
        String name = format != null ? format.encoding() : SdpSyntax.staticEncoding(String.valueOf(type));
        return name == null ? null : name.toUpperCase(Locale.ROOT);
    }

    /** Zero if nothing says. */
    int clockRate(int type) {
        Sdp.Format format = formats[type];
        Integer rate = format == null ? null : format.clockRate();
        Codec codec = codec(type);
        return codec != null ? codec.clockRate : rate != null ? rate : encoding(type) != null ? Pcm.NARROWBAND : 0;
    }

    /** Null for one that Rung lacks. */
    @Nullable
    Codec codec(int type) {
        Sdp.Format format = formats[type];
        return Codec.of(encoding(type), format == null ? null : format.clockRate());
    }

    /** Whether its receiver's SDP allows it, as far as that is known. */
    boolean agreed(int type) {
        return accepted.isEmpty() || accepted.contains(type);
    }
}
