package rung.web;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rung.testing.Reply;
import rung.testing.TestRung;
import rung.trace.Trace;
import rung.trace.Traffic;
import rung.wire.Direction;
import tools.jackson.databind.JsonNode;

class TraceRoutesTest {
    private final TestRung rung = TestRung.shared();
    private final Trace trace = rung.bean(Trace.class);
    private final String phone = "p" + UUID.randomUUID().toString().substring(0, 8);

    private Traffic traffic() {
        return new Traffic(trace).phone(phone).between(phone, "bob");
    }

    private Reply get(String path) {
        trace.flushed().join();
        return rung.get(path).ok();
    }

    private static List<String> column(Reply reply, String field) {
        return reply.items().stream().map(item -> item.path(field).asString()).toList();
    }

    /** Follows {@code next} to the end. */
    private List<String> paged(String path, String field) {
        List<String> all = new ArrayList<>();
        for (Reply page = get(path); ; page = get(path + "&after=" + page.text("next"))) {
            assertThat(page.items()).isNotEmpty();
            all.addAll(column(page, field));
            if (page.at("next").isNull()) {
                return all;
            }
        }
    }

    @Test
    void aMessageHasTheFieldsOfTheContract() {
        Traffic traffic = traffic().padded(3).play("<486 4 INVITE");
        JsonNode message = get("/api/messages?flow=" + traffic.flow()).items().get(0);
        assertThat(message.path("time").asString()).matches("\\d{4}-\\d\\d-\\d\\dT[\\d:]{8}\\.\\d{6}Z");
        assertThat(message.path("raw").asString()).isEqualTo(traffic.text("486 4 INVITE"));
        assertThat(message.has("rawBase64")).isFalse();
        assertThat(message.toString().replace('"', '\''))
                .contains(
                        "'type':'sip'",
                        "'direction':'in','transport':'udp','local':'127.0.0.1:5070','remote':'127.0.0.1:5080'",
                        "'phone':'" + phone + "','flow':'" + traffic.flow() + "','retransmission':false",
                        "'kind':'response','method':'INVITE'",
                        "'status':486,'reason':'Reason','callId':'" + traffic.callId + "','cseq':4",
                        "'branch':'z9hG4bK4INVITE'",
                        "'to':{'display':null,'uri':'sip:bob@rung.test','tag':'b'}",
                        "{'name':'CSeq','value':'4 INVITE'}",
                        "'body':'xxx'");
    }

    @Test
    void bytesThatAreNotUtf8ComeAsBase64Too() {
        byte[] latin1 = "Zo\u00eb".getBytes(ISO_8859_1);
        traffic().raw(Direction.IN, latin1);
        JsonNode message =
                get("/api/messages?kind=malformed&phone=" + phone).items().get(0);
        assertThat(Base64.getDecoder().decode(message.path("rawBase64").asString()))
                .isEqualTo(latin1);
        assertThat(message.path("problem").asString()).contains("first line");
    }

    @ParameterizedTest
    @CsvSource({
        "method=bye,2",
        "status=200,2",
        "direction=OUT,3",
        "kind=response,3",
        "q=cseq:%202,2",
        "q=%25,0",
        "q=',0",
        "method=&q=,6",
        "flow=nonsense,0",
        "callId=other,0",
        "method=INVITE&direction=in&status=180,1"
    })
    void messagesAreFiltered(String query, int count) {
        Traffic call = traffic().call();
        assertThat(get("/api/messages?phone=" + phone + "&" + query).items()).hasSize(count);
        if (!query.matches("(flow|callId).*")) {
            assertThat(get("/api/messages?callId=" + call.callId + "&" + query).items())
                    .hasSize(count);
        }
    }

    @Test
    void longInterleavedFlowsArePagedInOrderBothWays() {
        Traffic one = traffic();
        Traffic other = traffic();
        for (int cseq = 1; cseq <= 60; cseq++) {
            one.refresh(cseq, 1);
            other.refresh(cseq, 1);
        }
        List<String> all = paged("/api/messages?limit=120&phone=" + phone, "seq");
        assertThat(all).hasSize(240).doesNotHaveDuplicates();
        String flows = "/api/messages?flow=" + one.flow() + "&flow=" + other.flow();
        assertThat(paged(flows + "&limit=50", "seq")).isEqualTo(all);
        assertThat(column(get(flows + "&last=210"), "seq")).isEqualTo(all.subList(30, 240));
        assertThat(column(get(flows + "&limit=20&before=" + all.get(70)), "seq"))
                .isEqualTo(all.subList(50, 70));
        assertThat(column(get("/api/messages?last=3&phone=" + phone), "seq")).isEqualTo(all.subList(237, 240));
    }

    @Test
    void aPageOfHugeMessagesEndsEarlyAndGoesOn() {
        Traffic huge = traffic().padded(45_000).refresh(1, 80);
        Reply page = get("/api/messages?limit=1000&flow=" + huge.flow());
        assertThat(page.items()).hasSizeBetween(100, 159);
        assertThat(column(get("/api/messages?last=1000&flow=" + huge.flow()), "cseq"))
                .hasSizeLessThan(160)
                .endsWith("80");
        assertThat(get("/api/messages?flow=" + huge.flow() + "&after=" + page.text("next"))
                        .items())
                .hasSize(160 - page.items().size());
    }

    @Test
    void flowsAreListedNewestFirstAndSearched() {
        Traffic call = traffic().call();
        Traffic busy = traffic().between("100%", "carol").play(">INVITE 1", "<486 1 INVITE", ">ACK 1");
        Traffic registration = traffic().refresh(1, 1);
        String mine = "/api/flows?phone=" + phone;
        assertThat(paged(mine + "&limit=2", "id")).containsExactly(registration.flow(), busy.flow(), call.flow());
        assertThat(column(get(mine + "&method=register"), "id")).containsExactly(registration.flow());
        assertThat(column(get("/api/flows?callId=" + call.callId), "id")).containsExactly(call.flow());
        for (String query :
                List.of("outcome=refused", "q=CAROL+486", "q=%25", "q=" + busy.callId, "q=" + busy.flow())) {
            assertThat(column(get(mine + "&" + query), "id")).as(query).containsExactly(busy.flow());
        }
        assertThat(get(mine.substring(0, mine.length() - 1)).items()).isEmpty();
        Reply flow = get("/api/flows/" + busy.flow());
        assertThat(flow.text("sipStatus")).isEqualTo("486");
        assertThat(flow.text("messages")).isEqualTo("3");
        assertThat(flow.at("findings").toString()).contains("\"refused\"");
    }

    @Test
    void theFindingsOfAQuietFlowFollowItsNextMessage() {
        Traffic registration = traffic().secondsAgo(100).refresh(1, 1);
        String mine = "/api/flows?phone=" + phone;
        assertThat(get(mine).items().get(0).path("findings")).isEmpty();
        registration.play(">REGISTER 2", "<403 2 REGISTER");
        assertThat(get(mine).items().get(0).path("findings").toString()).contains("403");
    }

    @Test
    void requestsWaitForAMessageAFlowAndItsEnd() {
        Traffic call = traffic();
        trace.hold(call.callId);
        CompletableFuture<Reply> bye = rung.getAsync("/api/messages?wait=20s&method=BYE&phone=" + phone);
        CompletableFuture<Reply> answered = rung.getAsync("/api/flows?wait=20s&outcome=ok&phone=" + phone);
        CompletableFuture<Reply> over = rung.getAsync("/api/flows/" + call.flow() + "?wait=20s&state=finished");
        call.play(">INVITE 1");
        assertThat(rung.get("/api/flows/" + call.flow() + "?wait=200ms&state=ok")
                        .expect(504)
                        .detail())
                .contains("Waited");
        assertThat(List.of(bye, answered, over)).noneMatch(CompletableFuture::isDone);

        call.play("<200 1 INVITE", ">BYE 2", "<200 2 BYE");
        trace.release(call.callId);
        assertThat(CompletableFuture.allOf(bye, answered, over)).succeedsWithin(Duration.ofSeconds(10));
        assertThat(column(bye.join().ok(), "method")).containsOnly("BYE");
        assertThat(column(answered.join().ok(), "id")).containsExactly(call.flow());
        assertThat(over.join().ok().text("messages")).isEqualTo("4");
    }

    @ParameterizedTest
    @CsvSource({
        "messages?after=x,400,after", "messages?last=0,400,last", "messages?kind=sip,400,malformed",
        "messages?status=ok,400,status", "flows?outcome=bad,400,no-response", "flows/f0,404,no flow f0"
    })
    void aMistakeIsNamed(String path, int status, String words) {
        assertThat(rung.get("/api/" + path).expect(status).detail()).contains(words);
    }
}
