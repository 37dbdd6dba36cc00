package rung.media.negotiation;

import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import rung.media.codec.Codec;
import rung.media.sdp.Sdp;
import rung.media.sdp.SdpException;

/** The codecs that one call offers and takes. */
final class CodecChoice {
    static final CodecChoice ANY = new CodecChoice(Codec.ALL);

    final List<Codec> offered;
    private final List<Codec> taken;

    /** With none chosen, it offers the usual ones, and takes the others from a peer that has only those. */
    CodecChoice(List<Codec> chosen) {
        offered = chosen.isEmpty() ? Codec.USUAL : chosen;
        taken = chosen.isEmpty() ? Codec.ALL : chosen;
    }

    /** What we answer an offer with. The usual orders defer to the offerer's (RFC 3264 §6.1); another does not. */
    PayloadTypes answering(Sdp.Stream offer, @Nullable LocalDescription current) throws SdpException {
        PayloadTypes formats = PayloadTypes.of(offer, current == null ? offered : keeping(current.formats()));
        formats = usable(offer, "offer", formats.payloads().isEmpty() ? PayloadTypes.of(offer, taken) : formats, taken);
        return offered.equals(Codec.USUAL) || offered.equals(Codec.ALL) ? formats : formats.inOrderOf(offered);
    }

    /** Whether these are there only because the peer has none that we offer. */
    boolean lastResort(PayloadTypes formats) {
        return offered.stream().noneMatch(formats::lists);
    }

    /** A codec that the peer brought stays in use for as long as the peer has it. */
    private List<Codec> keeping(PayloadTypes current) {
        return taken.stream()
                .filter(codec -> offered.contains(codec) || current.lists(codec))
                .toList();
    }

    /** What we take of the answer to an offer of ours, which may have repeated a codec that the peer brought. */
    PayloadTypes accepting(Sdp.Stream answer, PayloadTypes ours) throws SdpException {
        List<Codec> codecs = keeping(ours);
        return usable(answer, "answer", PayloadTypes.of(answer, codecs), codecs);
    }

    private static PayloadTypes usable(Sdp.Stream stream, String role, PayloadTypes formats, List<Codec> codecs)
            throws SdpException {
        if (stream.address() == null) {
            throw new SdpException("The " + role + " has no c= line with an address for its audio.");
        }
        if (formats.payloads().isEmpty()) {
            String theirs = stream.formats().stream()
                    .map(format -> format.encoding() != null ? format.encoding() : format.id())
                    .collect(Collectors.joining(", "));
            throw new SdpException("No codec in common: the " + role + " has "
                    + (theirs.isEmpty() ? "none" : SdpException.quote(theirs)) + "; this phone has "
                    + codecs.stream().map(Codec::name).collect(Collectors.joining(", ")) + ".");
        }
        return formats;
    }
}
