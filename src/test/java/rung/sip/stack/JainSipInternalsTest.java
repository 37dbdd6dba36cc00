package rung.sip.stack;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import gov.nist.javax.sip.ListeningPointImpl;
import gov.nist.javax.sip.stack.DefaultTlsSecurityPolicy;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rung.base.Fault;
import rung.sip.net.Link;
import rung.sip.net.Loop;
import rung.sip.net.Received;
import rung.sip.net.Target;
import rung.sip.text.Draft;
import rung.testing.Loopback;
import rung.wire.Transport;

/**
 * Holds each thing that the adapter relies on and that JAIN-SIP's API does not promise, so that another version fails
 * here first. docs/design.md lists them.
 */
class JainSipInternalsTest implements Transactions.User, ClientExchange.Listener {
    private static final int T1 = 10;
    private static final Duration PATIENCE = Duration.ofSeconds(5);
    private static final InetSocketAddress NOWHERE = new InetSocketAddress(Loopback.V4, 9);
    /** Neither its parser nor its encoder would leave these as they are. */
    private static final String ODD = "expires:soon\r\nv:  odd\r\n";

    private final Loop loop = new Loop("internals");
    private final Transactions transactions = new Transactions("internals", loop, T1, this);
    private final List<String> sent = new CopyOnWriteArrayList<>();
    private final Set<String> sendingThreads = ConcurrentHashMap.newKeySet();
    private final List<ServerExchange> requests = new CopyOnWriteArrayList<>();
    private final List<String> heard = new CopyOnWriteArrayList<>();

    private Runnable afterSend = () -> {};

    private final Link link = new Link() {
        @Override
        public Target target() {
            return Target.plain(Transport.UDP, NOWHERE);
        }

        @Override
        public InetSocketAddress local() {
            return NOWHERE;
        }

        @Override
        public void send(byte[] message, String phone, boolean stateless) {
            sendingThreads.add(Thread.currentThread().getName());
            sent.add(new String(message, UTF_8));
            afterSend.run();
        }

        @Override
        public void ping() {}
    };

    @BeforeEach
    void start() {
        loop.start();
    }

    @AfterEach
    void stop() {
        loop.stop();
        transactions.stop();
    }

    @Test
    void opensNoSocketAndTakesOurClasses() throws Exception {
        ThreadGroup group = new ThreadGroup("stack");
        FutureTask<Stack> making = new FutureTask<>(() -> {
            Stack stack = new Stack("bare", loop, T1);
            stack.createSipProvider(stack.createListeningPoint("0.0.0.0", Stack.NOMINAL_PORT, "udp"));
            return stack;
        });
        Thread maker = new Thread(group, making);
        maker.start();
        maker.join();
        Stack stack = making.get();

        Thread[] threads = new Thread[16];
        assertThat(Arrays.copyOf(threads, group.enumerate(threads)))
                .extracting(Thread::getName)
                .containsOnly("EventScannerThread");
        group.interrupt();
        assertThat(((ListeningPointImpl) stack.getListeningPoints().next()).getMessageProcessor())
                .isInstanceOf(Processor.class);
        assertThat(stack.getTimer()).isInstanceOf(LoopTimer.class);
        assertThat(stack).extracting("securityManagerProvider").isInstanceOf(NoKeyStores.class);
        assertThat(stack.getTlsSecurityPolicy()).isInstanceOf(DefaultTlsSecurityPolicy.class);
    }

    @Test
    void stopsWithoutSleeping() throws Exception {
        Stack stack = new Stack("stopping", loop, T1);

        // A sleep would swallow the interrupt.
        Thread.currentThread().interrupt();
        stack.stop();

        assertThat(Thread.interrupted()).isTrue();
        assertThat(stack.isAlive()).isFalse();
    }

    @Test
    void callsItsListenerBeforeItReturns() {
        onLoop(() -> {
            receive("OPTIONS", "a");
            assertThat(requests).hasSize(1);
            send("OPTIONS", false);
            respond(200, "OPTIONS");
            assertThat(heard).containsExactly("200");
        });
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void sendsOurBytesByTheEnvelopesChannel(boolean stateless) {
        onLoop(() -> {
            send("OPTIONS", stateless);
            assertThat(sent).containsExactly("OPTIONS " + ODD);
            assertThat(transactions.count()).isEqualTo(stateless ? 0 : 1);
        });
    }

    @Test
    void matchesARequestByOurKeyAndRepeatsOurResponse() {
        onLoop(() -> {
            receive("OPTIONS", "a");
            requests.get(0).respond(200);
            receive("OPTIONS", "a");
            assertThat(requests).hasSize(1);
            assertThat(sent).containsExactly(sent.get(0), sent.get(0));

            receive("OPTIONS", "another call with the same branch");
            assertThat(requests).hasSize(2);
        });
    }

    @Test
    void takesOneResponseAfterAnotherEvenIfTheyLookAlike() {
        onLoop(() -> {
            send("INVITE", false);
            IntStream.of(183, 183, 200).forEach(status -> respond(status, "INVITE"));
        });

        assertThat(heard).containsExactly("183", "183", "200");
    }

    @Test
    void runsItsTimersOnOurLoopAtOurT1() {
        onLoop(() -> send("OPTIONS", false));

        await().atMost(PATIENCE).until(() -> heard.contains("NO_RESPONSE"));
        assertThat(sent).hasSizeGreaterThan(4).containsOnly("OPTIONS " + ODD);
        assertThat(sendingThreads).containsExactly("internals");
    }

    @Test
    void acknowledgesARefusalWithTheBytesThatWeLoaded() {
        onLoop(() -> {
            send("INVITE", false);
            respond(486, "INVITE");
            assertThat(sent)
                    .hasSize(2)
                    .last()
                    .asString()
                    .startsWith("ACK sip:b@h SIP/2.0")
                    .contains(";tag=theirs");
        });
    }

    @Test
    void repeatsOurRefusalUntilItAbsorbsTheAck() {
        onLoop(() -> {
            receive("INVITE", "a");
            requests.get(0).respond(486);
            afterSend = () -> loop.execute(() -> receive("ACK", "a"));
        });

        awaitNoTransaction();
        assertThat(sent).hasSize(2).allMatch(message -> message.startsWith("SIP/2.0 486 Busy Here\r\n"));
        assertThat(heard).isEmpty();
    }

    @Test
    void answersNothingByItself() {
        List<String> methods = List.of("INVITE", "BYE", "UPDATE", "PRACK", "NOTIFY", "REFER", "INFO", "CANCEL");

        onLoop(() -> methods.forEach(method -> receive(method, method)));
        // The stack would send 100 after 200 ms.
        CompletableFuture<Void> later = new CompletableFuture<>();
        onLoop(() -> loop.schedule(300, () -> later.complete(null)));
        later.orTimeout(PATIENCE.toSeconds(), TimeUnit.SECONDS).join();

        assertThat(requests).map(exchange -> exchange.request().method()).isEqualTo(methods);
        assertThat(sent).isEmpty();
    }

    @Test
    void leavesItToUsToMatchACancel() {
        onLoop(() -> {
            receive("INVITE", "a");
            requests.get(0).respond(180);
            requests.get(0).onCancel(() -> heard.add("cancelled"));
            receive("CANCEL", "a");
            assertThat(heard).containsExactly("cancelled");

            ClientExchange invite = send("INVITE", false);
            respond(180, "INVITE");
            invite.cancel(List.of());
            assertThat(sent).last().asString().startsWith("CANCEL ");
        });
    }

    @Test
    void forgetsAnInviteAtIts2xxAndARequestThatWeEnd() {
        onLoop(() -> {
            receive("INVITE", "a");
            requests.get(0).respond(200);
            send("INVITE", false);
            respond(200, "INVITE");
            send("OPTIONS", false).abandon(response -> {});
        });

        awaitNoTransaction();
        assertThat(sent).as("no ACK, and no repeat").hasSize(3);
        assertThat(heard).containsExactly("200");
    }

    @Override
    public void request(ServerExchange exchange) {
        requests.add(exchange);
    }

    @Override
    public void ack(Received ack) {
        heard.add("ACK");
    }

    @Override
    public void response(Received response) {
        heard.add(Integer.toString(response.status()));
    }

    @Override
    public void failed(Fault fault) {
        heard.add(fault.kind().name());
    }

    private void onLoop(Runnable steps) {
        // An assertion that fails must not end the loop's thread.
        CompletableFuture.runAsync(steps, loop)
                .orTimeout(PATIENCE.toSeconds(), TimeUnit.SECONDS)
                .join();
    }

    /** Left to itself, the stack would keep each for 8 s more. */
    private void awaitNoTransaction() {
        await().atMost(PATIENCE).until(() -> transactions.count() == 0);
    }

    private void receive(String method, String callId) {
        Draft request = headers(Draft.request(method, "sip:b@h"), method, callId, "");
        transactions.receiveRequest(new Received(request.bytes(), link), link, null);
    }

    private ClientExchange send(String method, boolean stateless) {
        var head = new ClientExchange.Head(method, "sip:b@h", "z9hG4bK" + method, "ours", 1);
        Draft request = headers(Draft.request(method, head.uri()), method, "ours", "");
        var exchange = new ClientExchange(transactions, head, request, link, "phone", this);
        exchange.send((method + " " + ODD).getBytes(UTF_8), stateless);
        return exchange;
    }

    private void respond(int status, String method) {
        Draft response = headers(Draft.response(status, "Any"), method, "ours", ";tag=theirs");
        transactions.receiveResponse(new Received(response.bytes(), link));
    }

    private static Draft headers(Draft message, String method, String callId, String toTag) {
        return message.add("Via", "SIP/2.0/UDP h;branch=z9hG4bK" + (callId.equals("ours") ? method : "theirs"))
                .add("From", "<sip:a@h>;tag=a")
                .add("To", "<sip:b@h>" + toTag)
                .add("Call-ID", callId)
                .add("CSeq", "1 " + method);
    }
}
