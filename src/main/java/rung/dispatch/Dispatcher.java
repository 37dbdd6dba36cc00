package rung.dispatch;

import static java.util.Objects.requireNonNull;

import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import rung.call.CallDialog;
import rung.call.CallRouter;
import rung.media.dtmf.DtmfInfo;
import rung.phone.Phone;
import rung.phone.Phones;
import rung.phone.Requests;
import rung.sip.Agent;
import rung.sip.Endpoint;
import rung.sip.SipService;
import rung.sip.net.Received;
import rung.sip.stack.ServerExchange;
import rung.wire.SipUri;

/** Hands each message that arrives to the phone, call or subscription that it is for. */
@Component
final class Dispatcher implements Endpoint.Handler {
    private static final Set<String> NEED_DIALOG = Set.of("BYE", "INFO", "UPDATE", "PRACK");

    private final Phones phones;
    private final Requests requests;
    private final SipService sip;
    private final CallRouter calls;

    Dispatcher(SipService sip, Phones phones, Requests requests, CallRouter calls) {
        this.sip = sip;
        this.phones = phones;
        this.requests = requests;
        this.calls = calls;
        sip.serve(this);
    }

    @Override
    public @Nullable String phoneOf(Received message) {
        Phone phone = phones.addressedBy(message);
        return phone == null ? null : phone.name();
    }

    @Override
    public void request(ServerExchange exchange) {
        Received request = exchange.request();
        if (request.method().equals("CANCEL")) {
            exchange.stateless().refuse(481, "No INVITE matches this CANCEL.");
            return;
        }
        if (exchange.phone() == null && calls.dialogOf(request) == null) {
            exchange.stateless();
        }
        if (RequestChecks.methodAndScheme(exchange)) {
            if (request.toTag() == null) {
                outsideDialog(exchange);
            } else {
                insideDialog(exchange);
            }
        }
    }

    @Override
    public void ack(Received ack) {
        calls.ack(ack);
    }

    /** Only a 2xx to an INVITE needs anything. */
    @Override
    public void stray(Received response) {
        Phone phone = phones.addressedBy(response);
        if (phone != null && response.success() && sip.endpoint().transactions().answersOurInvite(response)) {
            calls.strayOk(phone, response);
        }
    }

    private void outsideDialog(ServerExchange exchange) {
        Received request = exchange.request();
        String method = request.method();
        Phone phone = exchange.phone() == null ? null : phones.find(exchange.phone());
        if (NEED_DIALOG.contains(method)) {
            exchange.stateless().respond(481);
        } else if (phone == null && !(method.equals("OPTIONS") && asksTheHost(request))) {
            exchange.refuse(404, "No phone has the user in the Request-URI.");
        } else if (method.equals("INVITE")) {
            invite(requireNonNull(phone), exchange);
        } else if (RequestChecks.extensionsAndBody(exchange)) {
            switch (method) {
                case "REFER" -> exchange.refuse(603, "A REFER is followed only inside a call.");
                case "OPTIONS" -> options(exchange);
                default -> exchange.respond(200);
            }
        }
    }

    private void invite(Phone phone, ServerExchange invite) {
        Runnable take = () -> {
            if (RequestChecks.extensionsAndBody(invite)) {
                calls.invite(phone, invite);
            }
        };
        if (phone.account().serverOnly()) {
            phone.agent().screen().admit(invite, take);
        } else {
            take.run();
        }
    }

    private void insideDialog(ServerExchange exchange) {
        String method = exchange.request().method();
        CallDialog call = calls.dialogOf(exchange.request());
        if (call == null) {
            if (!method.equals("NOTIFY") || !requests.notified(exchange)) {
                exchange.stateless().respond(481);
            }
        } else if (call.admit(exchange) && RequestChecks.extensionsAndBody(exchange)) {
            if (method.equals("OPTIONS")) {
                options(exchange);
            } else {
                call.receive(exchange);
            }
        }
    }

    private static boolean asksTheHost(Received request) {
        SipUri uri = SipUri.parse(request.requestUri());
        return uri != null && uri.user() == null;
    }

    /** RFC 3261 §11.2. */
    private static void options(ServerExchange exchange) {
        exchange.send(exchange.response(200)
                .add("Allow", Agent.ALLOW)
                .add("Supported", Agent.SUPPORTED)
                .add("Accept", RequestChecks.ACCEPT + ", " + DtmfInfo.CONTENT_TYPE + ", message/sipfrag, text/plain")
                .add("Server", "Rung"));
    }
}
