package rung.peers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import rung.testing.Baresip;
import rung.testing.Installed;
import rung.testing.Kamailio;
import rung.testing.Reply;
import rung.testing.Rtpengine;
import rung.testing.SideBySide;
import rung.testing.TestRung;
import tools.jackson.databind.JsonNode;

/** The verdict on calls whose audio passes through a real relay or a real B2BUA. */
class MediaPathTest {
    private final TestRung rung = TestRung.shared();

    @TestFactory
    List<DynamicTest> calls() {
        // A missing peer skips a test only on the test's own thread.
        Stream.of("kamailio", "rtpengine", "baresip").forEach(Installed::require);
        return new SideBySide()
                .add("through Kamailio and rtpengine to baresip", this::relayedToBaresip)
                .add("through Kamailio to baresip, with the audio direct", this::directToBaresip)
                .add("through an rtpengine that stops relaying", this::relayFails)
                .add("through baresip's b2bua", this::bridged)
                .add("through baresip's b2bua to a callee whose audio never comes", this::bridgedToNoAudio)
                .run();
    }

    private void relayedToBaresip() {
        try (Rtpengine relay = new Rtpengine();
                Kamailio kamailio = new Kamailio(relay);
                Baresip far = Baresip.behind(kamailio, "far");
                Handset phone = Handset.registered(rung, kamailio, "udp")) {
            Leg call = phone.call("far");
            call.awaitAudioWith(far);
            call.post("hold");
            awaitSpan(call, "on-hold", 1000);
            call.post("resume");
            far.command("hold");
            call.awaitField("remoteHold", true);
            awaitSpan(call, "on-hold", 1000);
            far.command("resume");
            awaitSpan(call, "flowing", 1000);
            await().atMost(Duration.ofSeconds(15)).until(() -> call.view().text("audio.remotePacketsLost") != null);

            Reply ended = call.post("bye");
            assertThat(ended.text("audio.remote")).startsWith(Rtpengine.ADDRESS);
            assertThat(bands(call, "flowing"))
                    .containsOnly(
                            ended.text("audio.remote") + " " + phone.name(),
                            phone.name() + " " + ended.text("audio.remote"));
            assertThat(rung.get("/api/messages?flow=" + ended.text("flow") + "&method=INVITE&kind=request")
                            .items())
                    .extracting(message -> message.path("direction").asString() + " "
                            + message.path("summary").asString().replace(" with credentials", ""))
                    .containsSubsequence(
                            "out re-INVITE hold", "out re-INVITE resume", "in re-INVITE hold", "in re-INVITE resume");
            assertThat(ended.text("audio.packetsLost")).isEqualTo("0");
            assertThat(ended.text("audio.remotePacketsLost")).isEqualTo("0");
            call.assertHealthy();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void directToBaresip() {
        try (Kamailio kamailio = new Kamailio();
                Baresip far = Baresip.behind(kamailio, "far");
                Handset phone = Handset.registered(rung, kamailio, "udp")) {
            Leg call = phone.call("far");
            call.awaitAudioWith(far);
            String rtp = call.post("bye").text("audio.remote");
            assertThat(bands(call, "flowing")).containsOnly(rtp + " " + phone.name(), phone.name() + " " + rtp);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void relayFails() {
        try (Rtpengine relay = new Rtpengine();
                Kamailio kamailio = new Kamailio(relay);
                Handset caller = Handset.registered(rung, kamailio, "udp");
                Handset callee = Handset.registered(rung, kamailio, "tcp")) {
            Leg call = caller.dial(callee.name());
            callee.answer();
            awaitSpan(call, "flowing", 1600);
            call.assertHealthy();

            relay.command("block media", call.view().text("callId"));
            Leg.eventually(() -> assertThat(codes(call)).containsExactly("audio-stopped", "audio-stopped"));
            relay.command("unblock media", call.view().text("callId"));
            Leg.eventually(() -> assertThat(codes(call)).containsExactly("audio-gap", "audio-gap"));
        }
    }

    private void bridged() {
        try (Baresip b2bua = Baresip.b2bua();
                Handset caller = Handset.create(rung, "record", true);
                Handset callee = Handset.create(rung, "answer", "auto")) {
            Leg out = through(b2bua, caller, callee);
            Leg in = callee.awaitCall("state=established");
            Stream.of(out, in).forEach(leg -> leg.awaitView("heardAfterAnswer=true"));
            out.post("hold");
            awaitSpan(out, "on-hold", 1000);
            out.post("resume");
            awaitSpan(out, "flowing", 2000);
            out.post("bye");
            in.awaitEndedBy("remote");

            assertThat(in.view().text("callId")).isNotEqualTo(out.view().text("callId"));
            out.assertHealthy();
            in.assertHealthy();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void bridgedToNoAudio() {
        try (Baresip b2bua = Baresip.b2bua();
                Handset caller = Handset.create(rung);
                Handset callee = Handset.create(rung, "answer", "auto", "audio", "off")) {
            Leg out = through(b2bua, caller, callee);

            Leg.eventually(() -> assertThat(codes(out)).containsExactly("no-audio"));
            assertThat(out.view().text("audio.heardAfterAnswer")).isEqualTo("false");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Leg through(Baresip b2bua, Handset caller, Handset callee) {
        String to = "<sip:" + callee.name() + "@127.0.0.1:" + rung.sipPort() + ">";
        return new Leg(
                rung,
                caller.invite(Map.of("to", b2bua.uri(), "headers", Map.of("To", to)))
                        .ok()
                        .text("id"));
    }

    /** Until what the call receives has been in that state for so long. */
    private static void awaitSpan(Leg call, String state, int ms) {
        Leg.eventually(() -> {
            JsonNode spans = call.view().at("audio.timeline.received");
            JsonNode last = spans.path(spans.size() - 1);
            assertThat(last.path("state").asString("") + " " + (last.path("ms").asInt(0) >= ms))
                    .as("%s", spans)
                    .isEqualTo(state + " true");
        });
    }

    private List<String> codes(Leg call) {
        return rung.get("/api/flows/" + call.view().text("flow"))
                .at("findings")
                .valueStream()
                .filter(finding -> !finding.path("severity").asString().equals("info"))
                .map(finding -> finding.path("code").asString())
                .toList();
    }

    /** The lanes of each band in that state. */
    private List<String> bands(Leg call, String state) {
        return rung.get("/api/flows/" + call.view().text("flow") + "/bands").items().stream()
                .filter(band -> band.path("state").asString().equals(state))
                .map(band ->
                        band.path("from").asString() + " " + band.path("to").asString())
                .toList();
    }
}
