package rung.phone;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import rung.base.Problem;
import rung.sip.AwaitedRequest;
import rung.sip.Dialog;
import rung.sip.RequestOutcome;
import rung.sip.text.Escapes;
import rung.sip.text.UserHeaders;
import rung.wire.FlowId;
import rung.wire.Header;

/** A request of the user's own making, checked. */
public record AnyRequest(
        String method,
        UserHeaders headers,
        @Nullable String contentType,
        @Nullable String body,
        boolean stateless) {

    /** A request on its way. The outcome never fails. */
    public record Sent(String flow, CompletableFuture<RequestOutcome> outcome) {}

    private static final int LARGEST_BODY = 60_000;
    private static final Set<String> NEED_CONTACT = Set.of("SUBSCRIBE", "NOTIFY", "REFER", "UPDATE");

    public static AnyRequest of(
            String typed, UserHeaders headers, @Nullable String contentType, @Nullable String body, boolean stateless) {
        String method = Escapes.oneLine("method", typed).strip().toUpperCase(Locale.ROOT);
        if (!Header.isToken(method) || method.length() > 64) {
            throw Problem.badInput("method must be one word, such as OPTIONS or MESSAGE.");
        }
        if (Set.of("INVITE", "ACK", "CANCEL").contains(method)) {
            throw Problem.badInput(
                    method + " belongs to a call: use the phone's invite, or the call's reinvite or cancel.");
        }
        checkSize("body", body);
        String type = contentType == null
                        || Escapes.oneLine("contentType", contentType).isBlank()
                ? null
                : contentType.strip();
        if (type != null && (type.length() > 256 || !type.matches("[^/\\s]+/[^/\\s].*"))) {
            throw Problem.badInput("contentType must be a media type, such as text/plain.");
        }
        return new AnyRequest(method, headers, type, body, stateless);
    }

    public static void checkSize(String field, @Nullable String body) {
        if (body != null && body.getBytes(UTF_8).length > LARGEST_BODY) {
            throw new Problem(
                    Problem.Kind.TOO_LARGE, field + " is over " + LARGEST_BODY + " bytes, too much for a SIP message.");
        }
    }

    /** This SUBSCRIBE, as the one to repeat in place of {@code first}, whose From and To a new dialog needs. */
    AnyRequest from(AnyRequest first) {
        return new AnyRequest(
                method,
                new UserHeaders(headers.headers(), first.headers.from(), first.headers.to()),
                contentType,
                body,
                stateless);
    }

    /** The SUBSCRIBE that ends what this request began (RFC 6665 §4.1.2.3). */
    AnyRequest unsubscribing() {
        List<Header> all = new ArrayList<>(
                headers.without("Expires", "Refer-To", "Content-Type").headers());
        all.add(new Header("Expires", "0"));
        return new AnyRequest("SUBSCRIBE", new UserHeaders(all, null, null), null, null, false);
    }

    /** Loop thread only. */
    public Sent send(Dialog dialog, Duration timeout) {
        return send(dialog, timeout, null);
    }

    /** {@code event} goes into Event, unless the user's headers have one. */
    Sent send(Dialog dialog, Duration timeout, @Nullable String event) {
        AwaitedRequest exchange = new AwaitedRequest(dialog, method)
                .within(timeout)
                .with((request, link) -> {
                    if (NEED_CONTACT.contains(method)) {
                        request.add("Contact", "<" + dialog.contact(link) + ">");
                    }
                    if (event != null) {
                        request.add("Event", event);
                    }
                    if (method.equals("OPTIONS")) {
                        request.add("Accept", "application/sdp");
                    }
                    if (body != null && !body.isEmpty()) {
                        request.body(requireNonNullElse(contentType, "text/plain;charset=UTF-8"), body);
                    } else if (contentType != null) {
                        request.add("Content-Type", contentType);
                    }
                });
        exchange.request().headers(headers).stateless(stateless);
        return new Sent(FlowId.of(dialog.callId()), exchange.start());
    }
}
