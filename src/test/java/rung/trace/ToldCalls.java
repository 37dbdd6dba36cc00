package rung.trace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import rung.media.Wavs;
import rung.testing.Reply;
import rung.testing.RungClient;
import tools.jackson.databind.JsonNode;

/** Makes calls for {@link CrashPropertyTest}, and remembers what Rung said of them. */
final class ToldCalls {
    private static final int HEADER = 44;
    private static final List<String> FIXED = List.of("phone", "direction", "callId", "flow", "started", "recording");

    private final Map<String, JsonNode> told = new ConcurrentHashMap<>();
    private final Map<String, byte[]> heard = new ConcurrentHashMap<>();
    private final Map<String, String> tags = new ConcurrentHashMap<>();
    private final Set<String> hangingUp = ConcurrentHashMap.newKeySet();
    private final Set<String> verified = ConcurrentHashMap.newKeySet();
    private int interrupted;

    /** So that every kill meets a recorded call, and one each way that rings and that is established. */
    void leaveSomeUp(RungClient rung) {
        rung.post("/api/phones/bob/register").ok();
        String recorded = note(rung.post("/api/phones/alice/invite", Map.of("to", "echo", "record", true)));
        ring(rung);
        note(rung.post("/api/calls/" + ring(rung) + "/answer"));
        await().until(() -> listen(rung, recorded) > HEADER);
    }

    /** Returns the callee's call. */
    private String ring(RungClient rung) {
        Reply placed =
                rung.post("/api/phones/alice/invite?async=true", Map.of("to", "bob", "record", true, "timeout", "5m"));
        named(placed.ok().json());
        note(rung.get("/api/calls/" + placed.text("id") + "?state=ringing&wait=10s"));
        return note(rung.get("/api/calls?direction=incoming&wait=10s&flow=" + placed.text("flow"))
                .ok()
                .at("items.0"));
    }

    void play(RungClient rung, Random random) {
        boolean recorded = random.nextBoolean();
        Map<String, Object> invite =
                Map.of("to", "echo", "record", recorded, "audio", recorded || random.nextBoolean() ? "tone" : "off");
        String id = random.nextInt(4) == 0 ? ring(rung) : note(rung.post("/api/phones/alice/invite", invite));
        String path = "/api/calls/" + id;
        if (told.get(id).get("state").asString().equals("ringing")) {
            if (random.nextBoolean()) {
                return;
            }
            note(rung.post(path + "/answer"));
        } else if (recorded) {
            note(rung.get(path + "?heard=true&wait=10s"));
            listen(rung, id);
        }
        if (random.nextInt(4) == 0) {
            note(rung.post(path + "/hold"));
        }
        if (random.nextInt(5) > 0) {
            hangingUp.add(told.get(id).get("flow").asString());
            note(rung.post(path + "/bye"));
        }
    }

    private int listen(RungClient rung, String id) {
        Reply wav = rung.get("/api/calls/" + id + "/recording.wav");
        if (wav.status() != 200) {
            return 0;
        }
        heard.put(id, wav.bytes());
        return wav.bytes().length;
    }

    private String note(Reply reply) {
        return note(reply.ok().json());
    }

    private String note(JsonNode call) {
        named(call);
        told.put(call.get("id").asString(), call);
        return call.get("id").asString();
    }

    /** However a client comes by an id, it never names another call. */
    void named(JsonNode call) {
        String tag = call.get("localTag").asString();
        assertThat(tags.computeIfAbsent(call.get("id").asString(), id -> tag)).isEqualTo(tag);
    }

    void verify(RungClient rung) {
        for (String state : List.of("calling", "ringing", "established")) {
            assertThat(rung.get("/api/calls?state=" + state).ok().items()).isEmpty();
        }
        told.forEach((id, before) -> {
            JsonNode now = rung.get("/api/calls/" + id).ok().json();
            if (before.get("state").asString().equals("ended")) {
                assertThat(now).isEqualTo(before);
            } else {
                verifyEnded(rung, before, now);
                told.put(id, now);
            }
            if (heard.containsKey(id) && verified.add(id)) {
                verifyRecording(rung, id);
            }
        });
    }

    private void verifyEnded(RungClient rung, JsonNode before, JsonNode now) {
        FIXED.forEach(
                field -> assertThat(now.get(field)).as("%s of %s", field, now).isEqualTo(before.get(field)));
        assertThat(Instant.parse(now.get("ended").asString()))
                .isAfter(Instant.parse(now.get("started").asString()));
        if (!before.get("answered").isNull()) {
            assertThat(now.get("answered")).isEqualTo(before.get("answered"));
            assertThat(now.get("localHold").asBoolean()
                            || !before.get("localHold").asBoolean())
                    .isTrue();
        }
        String flow = now.get("flow").asString();
        if (hangingUp.contains(flow) && now.get("endReason").asString().equals("bye")) {
            return;
        }
        interrupted++;
        assertThat(now.get("endReason").asString()).as("%s", now).isEqualTo("interrupted");
        assertThat(rung.get("/api/flows/" + flow).ok().at("findings").valueStream())
                .filteredOn(finding -> finding.get("severity").asString().equals("error"))
                .extracting(finding -> finding.get("code").asString())
                .as("the errors of %s", now)
                .containsExactly("interrupted");
        if (now.get("recording").asBoolean() && !now.get("answered").isNull()) {
            heard.putIfAbsent(now.get("id").asString(), new byte[HEADER]);
        }
    }

    private void verifyRecording(RungClient rung, String id) {
        byte[] before = heard.get(id);
        byte[] now = rung.get("/api/calls/" + id + "/recording.wav").ok().bytes();
        assertThat(ByteBuffer.wrap(now).order(ByteOrder.LITTLE_ENDIAN).getInt(HEADER - 4))
                .isEqualTo(2 * Wavs.samples(now).length)
                .isEqualTo(now.length - HEADER)
                .isGreaterThanOrEqualTo(before.length - HEADER);
        assertThat(Arrays.copyOfRange(now, HEADER, before.length))
                .isEqualTo(Arrays.copyOfRange(before, HEADER, before.length));
    }

    @Override
    public String toString() {
        return told.size() + " calls (" + interrupted + " interrupted), " + verified.size() + " recordings";
    }
}
