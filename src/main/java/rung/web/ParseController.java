package rung.web;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import rung.base.Limits;
import rung.base.Problem;
import rung.media.sdp.Sdp;
import rung.media.sdp.SdpException;
import rung.paste.Paste;
import rung.paste.UnreadablePasteException;
import rung.sip.stack.StrictParser;
import rung.wire.Via;
import rung.wire.WireMessage;

/** Takes a pasted message apart. Nothing is sent or stored. */
@RestController
class ParseController {
    record Parsed(
            @JsonUnwrapped MessageView.Fields fields,
            Uris uris,
            List<ViaView> vias,
            @Nullable Sdp sdp,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            String sdpProblem,

            StrictParser.@Nullable Refusal strictRefusal,
            List<String> forgiven) {}

    record Uris(
            @Nullable UriView requestUri,
            @Nullable UriView from,
            @Nullable UriView to,
            List<UriView> contact,
            List<UriView> route,
            List<UriView> recordRoute) {

        static Uris of(WireMessage message) {
            String target = message.requestUri();
            String from = message.header("From");
            String to = message.header("To");
            return new Uris(
                    target == null ? null : UriView.of(null, target),
                    from == null ? null : UriView.ofAddress(from),
                    to == null ? null : UriView.ofAddress(to),
                    addresses(message, "Contact"),
                    addresses(message, "Route"),
                    addresses(message, "Record-Route"));
        }

        private static List<UriView> addresses(WireMessage message, String header) {
            return message.values(header).stream().map(UriView::ofAddress).toList();
        }
    }

    private final long largest;

    ParseController(Limits limits) {
        largest = limits.sipMessage().toBytes();
    }

    @PostMapping("/api/parse")
    Parsed parse(@RequestBody(required = false) byte @Nullable [] pasted) {
        Paste paste;
        try {
            paste = Paste.read(pasted == null ? new byte[0] : pasted);
        } catch (UnreadablePasteException e) {
            throw Problem.badInput(String.valueOf(e.getMessage()));
        }
        WireMessage message = paste.message();
        String sdpText = message.sdp();
        // Each address, parameter and attribute becomes an object of its own, many times its size.
        if (message.bytes().length - message.body().length > largest
                || (sdpText != null && sdpText.length() > largest)) {
            throw new Problem(
                    Problem.Kind.TOO_LARGE,
                    "The message's headers or its SDP are larger than " + largest
                            + " bytes (rung.limits.sip-message).");
        }
        List<ViaView> vias = message.values("Via").stream()
                .map(Via::new)
                .filter(Via::readable)
                .map(ViaView::of)
                .toList();
        Sdp sdp = null;
        String sdpProblem = null;
        try {
            sdp = sdpText == null ? null : Sdp.parse(sdpText);
        } catch (SdpException e) {
            // A broken body may be the very thing under study, and the headers are still worth having.
            sdpProblem = e.getMessage();
        }
        return new Parsed(
                MessageView.fields(message),
                Uris.of(message),
                vias,
                sdp,
                sdpProblem,
                StrictParser.refusal(message.bytes()),
                paste.forgiven());
    }
}
