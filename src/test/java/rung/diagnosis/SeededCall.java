package rung.diagnosis;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import rung.base.Hosts;
import rung.testing.Draft;
import rung.testing.FarAudio;
import rung.testing.FarAudio.Mode;
import rung.testing.Loopback;
import rung.testing.PeerMessage;
import rung.testing.Reply;
import rung.testing.ScriptedPeer;
import rung.testing.TestRung;
import tools.jackson.databind.JsonNode;

/** One call to a scripted server, which takes the turns that real servers take, as a seed chooses them. */
final class SeededCall implements AutoCloseable {
    /** What can be made to go wrong, with the finding that must name it. */
    enum Injected {
        NONE(null),
        NOTHING_ARRIVES("one-way-audio"),
        NOTHING_IS_DELIVERED("one-way-audio"),
        ONLY_SILENCE("no-audio"),
        STOPS("audio-stopped"),
        STOPS_AFTER_A_MOVE("audio-stopped"),
        OUTAGE("audio-gap"),
        LOSS("poor-audio"),
        BURSTS("poor-audio"),
        OTHER_CODEC("audio-unusable"),
        OTHER_HOST("audio-unusable"),
        SECOND_STREAM("stray-audio"),
        NO_ANSWER_IN_THE_200("sdp-missing"),
        NO_COMMON_CODEC("codec-mismatch"),
        NO_CONTENT_TYPE("content-type-missing"),
        LOST_ACK("ack-missing"),
        MEDIA_TIMEOUT("hangup-cause");

        final String code;

        Injected(String code) {
            this.code = code;
        }

        boolean showsInSip() {
            return EnumSet.range(NO_ANSWER_IN_THE_200, MEDIA_TIMEOUT).contains(this);
        }
    }

    private enum Ringing {
        PLAIN,
        RINGBACK,
        SDP_AND_NO_RTP,
        RINGBACK_FROM_ANOTHER_PORT,
        ANOTHER_FORK_RINGS
    }

    private enum Turn {
        OUR_HOLD,
        THEIR_HOLD,
        DIRECT_MEDIA,
        RECONNECTION
    }

    private enum Ending {
        OUR_BYE,
        THEIR_BYE,
        TRANSFER
    }

    private final Injected fault;
    private final boolean challenge;
    private final boolean relay;
    private final boolean rtcp;
    private final Ringing ringing;
    private final Mode speech;
    private final List<Turn> turns = new ArrayList<>(List.of(Turn.values()));
    private final Ending ending;

    private final ScriptedPeer peer;
    private final Stage stage;
    private final FarAudio server;
    private final FarAudio other = new FarAudio();
    private final FarAudio stranger = new FarAudio(host(3));

    private volatile FarAudio current;
    private PeerMessage invite;
    private Reply call;

    SeededCall(TestRung rung, long seed, Injected fault) {
        Random random = new Random(new SplittableRandom(seed).nextLong());
        this.fault = fault;
        challenge = random.nextBoolean();
        relay = random.nextBoolean();
        rtcp = random.nextBoolean() || fault == Injected.NOTHING_IS_DELIVERED;
        ringing = pick(random, Ringing.values());
        Mode healthy =
                pick(random, Mode.SOUND, Mode.STOPPED_CLOCK, Mode.SLIGHTLY_LOSSY, Mode.SUPPRESSING, Mode.COMFORT_NOISE);
        speech = fault == Injected.NOTHING_ARRIVES
                ? Mode.DROPPED
                : fault == Injected.ONLY_SILENCE ? Mode.SILENCE : healthy;
        Collections.shuffle(turns, random);
        turns.subList(random.nextInt(3), turns.size()).clear();
        ending = fault == Injected.MEDIA_TIMEOUT ? Ending.THEIR_BYE : pick(random, Ending.values());
        peer = turns.contains(Turn.RECONNECTION) ? ScriptedPeer.tcp() : ScriptedPeer.udp();
        stage = new Stage(rung, peer);
        server = new FarAudio(relay ? host(2) : Loopback.V4);
        current = server;
    }

    /** Plays the call to its end, and returns its flow. Until a fault has begun, there must be no complaint. */
    String play() {
        stage.set("audio", "tone", "password", "secret", "server", peer.uri("x").replace("x@", ""));
        CompletableFuture<Reply> dialled = stage.invite();
        invite = peer.awaitRequest("INVITE");
        if (challenge) {
            stage.challenge(invite, 407, "MD5");
            invite = peer.awaitRequest("INVITE");
        }
        peer.onRequest(this::serve);
        for (FarAudio audio : List.of(server, other, stranger)) {
            audio.aimAt(invite).deaf(fault == Injected.NOTHING_IS_DELIVERED);
        }
        ring();
        PeerMessage ok = answer();
        call = dialled.join();
        if (fault == Injected.NO_ANSWER_IN_THE_200 || fault == Injected.NO_COMMON_CODEC) {
            return call.expect(502).text("flow");
        }
        String flow = call.ok().text("flow");
        server.withRtcp(rtcp).send(speech).playFor(900);
        for (Turn turn : turns) {
            take(turn);
            server.playFor(700);
            if (fault == Injected.NONE) {
                assertThat(stage.complaints(flow)).as("after %s", turn).isEmpty();
            }
        }
        inject(ok);
        end();
        stage.rung
                .get("/api/calls/" + call.text("id") + "?state=ended&wait=10s")
                .ok();
        stage.rung.get("/api/flows/" + flow + "?state=finished&wait=10s").ok();
        return flow;
    }

    List<JsonNode> complaints(String flow) {
        return stage.complaints(flow);
    }

    private void ring() {
        boolean describes = fault != Injected.NO_ANSWER_IN_THE_200 && fault != Injected.NO_COMMON_CODEC;
        switch (describes || ringing == Ringing.ANOTHER_FORK_RINGS ? ringing : Ringing.PLAIN) {
            case PLAIN -> respond(180).send();
            case RINGBACK, RINGBACK_FROM_ANOTHER_PORT -> {
                respond(183).sdp(server.sdp()).send();
                // A relay's address is another host, from which nothing can be followed.
                FarAudio ringer = ringing == Ringing.RINGBACK || relay ? server : other;
                ringer.send(Mode.SOUND).playFor(800);
                ringer.send(Mode.IDLE);
            }
            case SDP_AND_NO_RTP -> {
                respond(183).sdp(server.sdp()).send();
                server.playFor(1800);
            }
            case ANOTHER_FORK_RINGS -> {
                respond(183).toTag("loser").sdp(other.sdp()).send();
                other.send(Mode.SOUND).playFor(800);
                other.send(Mode.IDLE);
            }
        }
    }

    private PeerMessage answer() {
        Draft ok = respond(200);
        return (switch (fault) {
                    case NO_ANSWER_IN_THE_200 -> ok;
                    case NO_COMMON_CODEC -> ok.sdp(server.sdp().replace("AVP 0 13", "AVP 18"));
                    case NO_CONTENT_TYPE -> ok.sdp(server.sdp()).without("Content-Type");
                    default -> ok.sdp(server.sdp());
                })
                .send();
    }

    private Draft respond(int status) {
        Draft response = peer.response(invite, status);
        return relay ? response.header("Record-Route", "<" + peer.uri("relay") + ";lr>") : response;
    }

    /** Answers what Rung sends within the call. */
    private void serve(PeerMessage request) {
        if (request.toTag() == null || request.method().equals("ACK")) {
            return;
        }
        Draft ok = peer.response(request, request.method().equals("REFER") ? 202 : 200);
        if (request.sdpLine("m=") != null) {
            ok.sdp(current.sdp(request.sdpLine("a=sendonly") == null ? "sendrecv" : "recvonly"));
        }
        ok.send();
    }

    private void take(Turn turn) {
        switch (turn) {
            case OUR_HOLD -> {
                stage.act(call, "hold", null).join().ok();
                server.send(Mode.DROPPED).playFor(1000);
                stage.act(call, "resume", null).join().ok();
            }
            case THEIR_HOLD -> {
                server.send(Mode.IDLE);
                reinvite(server, "sendonly");
                server.playFor(1000);
                reinvite(server, "sendrecv");
            }
            case DIRECT_MEDIA -> {
                reinvite(other, "sendrecv");
                server.withRtcp(false).send(Mode.DROPPED);
                other.withRtcp(rtcp)
                        .send(speech == Mode.SLIGHTLY_LOSSY ? Mode.SOUND : speech)
                        .playFor(1000);
                reinvite(server, "sendrecv");
                other.withRtcp(false).send(Mode.IDLE);
                server.withRtcp(rtcp);
            }
            case RECONNECTION -> {
                invite.link().drop();
                peer.await(
                        "a refresh of the target",
                        message -> message.isRequest() && !message.link().equals(invite.link()));
            }
        }
        server.send(speech);
    }

    private void reinvite(FarAudio audio, String direction) {
        current = audio;
        PeerMessage response =
                peer.awaitFinal(inDialog("INVITE").sdp(audio.sdp(direction)).send());
        assertThat(response.status()).isEqualTo(200);
        peer.ack(response).send();
    }

    private Draft inDialog(String method) {
        return peer.dialog(invite).request(method).over(latest());
    }

    /** It came by the connection that is open. */
    private PeerMessage latest() {
        List<PeerMessage> received = peer.received();
        return received.get(received.size() - 1);
    }

    private void inject(PeerMessage ok) {
        switch (fault) {
            case STOPS -> {
                server.send(Mode.SOUND).playFor(200);
                server.send(Mode.DROPPED).playFor(5400);
            }
            case STOPS_AFTER_A_MOVE -> {
                server.withRtcp(false).send(Mode.IDLE);
                reinvite(stranger, "sendrecv");
                server.playFor(3400);
            }
            case OUTAGE -> {
                server.send(Mode.DROPPED).playFor(3400);
                server.send(Mode.SOUND).playFor(600);
            }
            case LOSS -> server.send(Mode.LOSSY).playFor(2400);
            case BURSTS -> {
                server.send(Mode.BURSTS).playFor(2400);
                server.send(Mode.SOUND).playFor(600);
            }
            case OTHER_CODEC -> server.send(Mode.G729).playFor(2400);
            case OTHER_HOST, SECOND_STREAM -> {
                server.send(fault == Injected.OTHER_HOST ? Mode.IDLE : Mode.SOUND);
                stranger.send(Mode.SOUND).playFor(2400);
            }
            case LOST_ACK -> {
                for (int repeat = 0; repeat < 3; repeat++) {
                    latest().link().write(ok.bytes());
                }
                server.playFor(600);
            }
            default -> server.playFor(2400);
        }
    }

    private void end() {
        switch (ending) {
            case OUR_BYE -> stage.act(call, "bye", null).join().ok();
            case THEIR_BYE -> {
                String cause = fault == Injected.MEDIA_TIMEOUT
                        ? "SIP;cause=604;text=\"MEDIA_TIMEOUT\""
                        : "Q.850;cause=16;text=\"NORMAL_CLEARING\"";
                peer.awaitFinal(inDialog("BYE").header("Reason", cause).send());
            }
            case TRANSFER -> {
                CompletableFuture<Reply> transfer = stage.act(call, "transfer", Map.of("to", "carol"));
                peer.awaitRequest("REFER");
                if (fault == Injected.NONE) {
                    // The transferee's audio goes to the target, which rings.
                    server.withRtcp(false).send(Mode.IDLE).playFor(4400);
                }
                inDialog("NOTIFY")
                        .header("Event", "refer")
                        .header("Subscription-State", "terminated;reason=noresource")
                        .body("message/sipfrag", "SIP/2.0 200 OK\r\n")
                        .send();
                transfer.join().ok();
            }
        }
    }

    @SafeVarargs
    private static <T> T pick(Random random, T... choices) {
        return choices[random.nextInt(choices.length)];
    }

    private static InetAddress host(int last) {
        return Hosts.literal("127.0.0." + last);
    }

    @Override
    public String toString() {
        return List.of(
                        fault,
                        challenge ? "challenge" : "no challenge",
                        relay ? "relay" : "no relay",
                        rtcp ? "RTCP" : "no RTCP",
                        ringing,
                        speech,
                        turns,
                        ending)
                .toString();
    }

    /** The call as the API shows it, for a failure's message. */
    String view() {
        return stage.rung.get("/api/calls?phone=" + stage.phone).body() + "\n" + peer;
    }

    @Override
    public void close() {
        List.of(server, other, stranger).forEach(FarAudio::close);
        stage.close();
    }
}
