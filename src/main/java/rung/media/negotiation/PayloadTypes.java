package rung.media.negotiation;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rung.media.codec.Codec;
import rung.media.sdp.Sdp;
import rung.media.sdp.SdpSyntax;

/**
 * The payload types of one side's audio stream that we can use.
 *
 * @param payloads in order of preference
 * @param eventType that of telephone-event, or {@link #NONE}
 */
public record PayloadTypes(List<Payload> payloads, int eventType) {
    static final int NONE = -1;
    private static final int USUAL_EVENTS = 101;

    public record Payload(int type, Codec codec) {}

    /** What a first offer lists. */
    static PayloadTypes offering(List<Codec> codecs) {
        List<Payload> payloads = new ArrayList<>(codecs.size());
        for (Codec codec : codecs) {
            payloads.add(new Payload(codec.payloadType, codec));
        }
        return new PayloadTypes(payloads, USUAL_EVENTS);
    }

    /** The stream's formats that are among the given codecs, in the stream's order. */
    static PayloadTypes of(Sdp.Stream stream, List<Codec> codecs) {
        List<Payload> payloads = new ArrayList<>(2);
        int eventType = NONE;
        for (Sdp.Format format : stream.formats()) {
            int type = SdpSyntax.number(format.id());
            Integer rate = format.clockRate();
            if (type < 0 || type > 127 || (rate != null && rate != Codec.RATE)) {
                continue;
            }
            if (eventType == NONE && "telephone-event".equalsIgnoreCase(format.encoding())) {
                eventType = type;
            }
            for (Codec codec : codecs) {
                if (codec.name().equalsIgnoreCase(format.encoding()) && !lists(payloads, codec)) {
                    payloads.add(new Payload(type, codec));
                }
            }
        }
        return new PayloadTypes(payloads, eventType);
    }

    private static boolean lists(List<Payload> payloads, Codec codec) {
        for (Payload payload : payloads) {
            if (payload.codec == codec) {
                return true;
            }
        }
        return false;
    }

    /** These first, then what they lack. A number in use keeps its meaning (RFC 3264 §8.3.2). */
    PayloadTypes with(List<Codec> codecs) {
        List<Payload> all = new ArrayList<>(payloads);
        for (Codec codec : codecs) {
            if (!lists(all, codec) && codec(codec.payloadType) == null && codec.payloadType != eventType) {
                all.add(new Payload(codec.payloadType, codec));
            }
        }
        return new PayloadTypes(all, eventType == NONE && codec(USUAL_EVENTS) == null ? USUAL_EVENTS : eventType);
    }

    PayloadTypes preferring(Codec codec) {
        return payloads.size() == 2 && payloads.get(1).codec == codec
                ? new PayloadTypes(List.of(payloads.get(1), payloads.get(0)), eventType)
                : this;
    }

    @Nullable
    Codec codec(int type) {
        for (int i = 0; i < payloads.size(); i++) {
            if (payloads.get(i).type == type) {
                return payloads.get(i).codec;
            }
        }
        return null;
    }
}
