package rung.media.negotiation;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rung.media.codec.Codec;
import rung.media.codec.Pcm;
import rung.media.sdp.Sdp;
import rung.media.sdp.SdpSyntax;

/**
 * The payload types of one side's audio stream that we can use.
 *
 * @param payloads in order of preference
 * @param events those of telephone-event, at most one for each clock
 */
public record PayloadTypes(List<Payload> payloads, List<Events> events) {
    private static final Events USUAL_EVENTS = new Events(101, Pcm.NARROWBAND);
    private static final Events OPUS_EVENTS = new Events(110, Codec.OPUS.clockRate);
    private static final List<Events> USUAL_EVENTS_ALONE = List.of(USUAL_EVENTS);
    private static final PayloadTypes NONE = new PayloadTypes(List.of(), List.of());
    private static final PayloadTypes USUAL = NONE.with(Codec.USUAL);
    private static final int FIRST_DYNAMIC = 96;

    /** A codec under its number, with its author's fmtp. */
    public record Payload(int type, Codec codec, @Nullable String parameters) {}

    public record Events(int type, int clockRate) {}

    /** What a first offer lists. */
    static PayloadTypes offering(List<Codec> codecs) {
        return codecs.equals(Codec.USUAL) ? USUAL : NONE.with(codecs);
    }

    /** The stream's formats that are among the given codecs, in the stream's order, and the events that go with them. */
    static PayloadTypes of(Sdp.Stream stream, List<Codec> codecs) {
        PayloadTypes found = new PayloadTypes(new ArrayList<>(2), new ArrayList<>(1));
        for (Sdp.Format format : stream.formats()) {
            int type = SdpSyntax.number(format.id());
            if (type < 0 || type > 127) {
                continue;
            }
            Codec codec = Codec.of(format.encoding(), format.clockRate());
            int rate = requireNonNullElse(format.clockRate(), Pcm.NARROWBAND);
            if (codec != null && codecs.contains(codec) && !found.lists(codec)) {
                found.payloads.add(new Payload(type, codec, format.parameters()));
            } else if ("telephone-event".equalsIgnoreCase(format.encoding()) && found.eventsAt(rate) == null) {
                found.events.add(new Events(type, rate));
            }
        }
        List<Events> used = new ArrayList<>(1);
        for (Payload payload : found.payloads) {
            Events its = found.eventsFor(payload.codec);
            if (its != null && !used.contains(its)) {
                used.add(its);
            }
        }
        return new PayloadTypes(found.payloads, used.equals(USUAL_EVENTS_ALONE) ? USUAL_EVENTS_ALONE : used);
    }

    /** These first, then what they lack. A number in use keeps its meaning (RFC 3264 §8.3.2). */
    PayloadTypes with(List<Codec> codecs) {
        PayloadTypes all = new PayloadTypes(new ArrayList<>(payloads), new ArrayList<>(events));
        for (Codec codec : codecs) {
            if (!all.lists(codec) && (codec.payloadType >= FIRST_DYNAMIC || !all.uses(codec.payloadType))) {
                all.payloads.add(new Payload(all.free(codec.payloadType), codec, null));
            }
        }
        for (Events wanted : all.lists(Codec.OPUS) ? List.of(OPUS_EVENTS, USUAL_EVENTS) : USUAL_EVENTS_ALONE) {
            if (all.eventsAt(wanted.clockRate) == null) {
                all.events.add(new Events(all.free(wanted.type), wanted.clockRate));
            }
        }
        return all;
    }

    PayloadTypes inOrderOf(List<Codec> codecs) {
        return new PayloadTypes(
                payloads.stream()
                        .sorted(Comparator.comparingInt(payload -> codecs.indexOf(payload.codec)))
                        .toList(),
                events);
    }

    /** Events run on the codec's clock (RFC 4733 §2.1), but many peers have them only at 8 kHz, even beside Opus. */
    @Nullable
    Events eventsFor(Codec codec) {
        Events own = eventsAt(codec.clockRate);
        return own != null ? own : eventsAt(Pcm.NARROWBAND);
    }

    private @Nullable Events eventsAt(int clockRate) {
        for (int i = 0; i < events.size(); i++) {
            if (events.get(i).clockRate == clockRate) {
                return events.get(i);
            }
        }
        return null;
    }

    boolean isEvent(int type) {
        for (int i = 0; i < events.size(); i++) {
            if (events.get(i).type == type) {
                return true;
            }
        }
        return false;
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

    boolean lists(Codec codec) {
        for (Payload payload : payloads) {
            if (payload.codec == codec) {
                return true;
            }
        }
        return false;
    }

    private boolean uses(int type) {
        return codec(type) != null || isEvent(type);
    }

    private int free(int wanted) {
        int type = wanted;
        while (uses(type)) {
            type++;
        }
        return type;
    }
}
