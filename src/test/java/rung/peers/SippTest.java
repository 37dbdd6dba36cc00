package rung.peers;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import rung.testing.Sipp;
import rung.testing.TestRung;
import tools.jackson.databind.JsonNode;

/** SIPp's built-in scenarios, and ours for the races. SIPp fails a call on any message that it does not expect. */
class SippTest {
    private final TestRung rung = TestRung.shared();
    private final int port = rung.sipPort();

    @AutoClose
    private final Handset phone = Handset.create(rung, "answer", "auto", "audio", "off");

    @Test
    void answersTheBuiltInCaller() {
        try (Sipp sipp = Sipp.calling("uac", phone.name(), port, "-m", "20", "-r", "50")) {
            sipp.awaitSuccess();
        }
        Leg.eventually(
                () -> assertThat(rung.get("/api/calls?phone=" + phone.name()).items())
                        .hasSize(20)
                        .extracting(call -> call.path("endedBy").asString())
                        .containsOnly("remote"));
        phone.awaitCall("state=ended").assertArrows("< INVITE", "> 180", "> 200", "< ACK", "< BYE", "> 200");
    }

    @Test
    void callsTheBuiltInCallee() {
        try (Sipp sipp = Sipp.answering("uas")) {
            Leg call = phone.call(sipp.uri());
            call.post("bye");
            call.assertArrows("> INVITE", "< 180", "< 200", "> ACK", "> BYE", "< 200");
            call.assertHealthy();
            sipp.awaitSuccess();
        }
    }

    @Test
    void a200ThatCrossesOurCancelIsAckedAndHungUp() {
        try (Sipp sipp = Sipp.answering("ok-crosses-cancel.xml")) {
            Leg call = phone.dial(sipp.uri());
            call.awaitView("state=ringing");
            call.post("bye");
            sipp.awaitSuccess();
            call.awaitEndedBy("local");
        }
    }

    @Test
    void holdsThatCrossAreRefusedWith491AndOursIsRetried() {
        try (Sipp sipp = Sipp.calling("glare.xml", phone.name(), port)) {
            Leg call = phone.awaitCall("state=established");
            assertThat(call.post("hold").text("localHold")).isEqualTo("true");
            call.post("bye");
            sipp.awaitSuccess();
        }
    }

    @Test
    void byesThatCrossAreBothAnswered() {
        try (Sipp sipp = Sipp.answering("bye-crosses-bye.xml")) {
            Leg call = phone.call(sipp.uri());
            call.post("bye");
            sipp.awaitSuccess();
            call.assertArrows("> INVITE", "< 200", "> ACK", "> BYE", "< BYE", "> 200", "< 200");
        }
    }

    @Test
    void aSecond200FromAForkIsAckedAndHungUpWhileTheFirstLivesOn() {
        try (Sipp sipp = Sipp.answering("forked-200.xml")) {
            Leg call = phone.call(sipp.uri());
            call.assertArrows("> INVITE", "< 180", "< 200", "> ACK", "< 200", "> ACK", "> BYE", "< 200");
            assertThat(call.view().text("state")).isEqualTo("established");
            call.post("bye");
            sipp.awaitSuccess();

            List<JsonNode> sent = call.messages().stream()
                    .filter(message -> Leg.arrow(message).matches("> (ACK|BYE)"))
                    .toList();
            assertThat(sent)
                    .extracting(message -> message.at("/to/tag").asString())
                    .containsExactly("first", "second", "second", "first");
        }
    }
}
