package rung.peers;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import rung.testing.Kamailio;
import rung.testing.Reply;
import rung.testing.RungClient;

/** One of Rung's phones, with a name of its own, driven over HTTP. */
record Handset(RungClient rung, String name) implements AutoCloseable {
    private static final AtomicInteger COUNT = new AtomicInteger();

    /** A phone with no server. {@code fields} are names and values in turn. */
    static Handset create(RungClient rung, Object... fields) {
        Handset phone = new Handset(rung, "line" + COUNT.incrementAndGet());
        Map<Object, Object> body = new HashMap<>(Map.of("address", "sip:" + phone.name + "@127.0.0.1"));
        for (int i = 0; i < fields.length; i += 2) {
            body.put(fields[i], fields[i + 1]);
        }
        rung.put(phone.path(), body).ok();
        return phone;
    }

    /** A phone that is registered at Kamailio and records what it hears. */
    static Handset registered(RungClient rung, Kamailio server, String transport) {
        Handset phone = at(rung, server, transport, Kamailio.PASSWORD);
        phone.post("register").ok();
        return phone;
    }

    static Handset at(RungClient rung, Kamailio server, String transport, String password) {
        return create(
                rung,
                "server",
                server.hostPort(transport),
                "transport",
                transport,
                "password",
                password,
                "record",
                true,
                "followTransfers",
                true);
    }

    Reply post(String command) {
        return rung.post(path() + "/" + command);
    }

    Reply invite(Map<String, ?> body) {
        return rung.post(path() + "/invite", body);
    }

    /** Returns once the call is answered. */
    Leg call(String to) {
        return new Leg(rung, invite(Map.of("to", to)).ok().text("id"));
    }

    /** Returns at once. */
    Leg dial(String to) {
        return new Leg(
                rung,
                rung.post(path() + "/invite?async=true", Map.of("to", to)).ok().text("id"));
    }

    /** Waits for a call of this phone that passes a filter such as {@code state=ringing}. */
    Leg awaitCall(String filter) {
        return new Leg(
                rung,
                rung.get("/api/calls?wait=10s&phone=" + name + "&" + filter)
                        .ok()
                        .text("items.0.id"));
    }

    Leg answer() {
        Leg call = awaitCall("state=ringing&direction=incoming");
        call.post("answer");
        return call;
    }

    Reply view() {
        return rung.get(path()).ok();
    }

    @Override
    public void close() {
        rung.delete(path()).ok();
    }

    private String path() {
        return "/api/phones/" + name;
    }
}
