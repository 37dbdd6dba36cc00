package rung.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Record;
import org.xbill.DNS.SOARecord;
import org.xbill.DNS.Section;
import org.xbill.DNS.Type;

/** A DNS server on loopback that knows only what a test tells it. Records have a TTL of zero, so nothing is cached. */
public final class DnsServer implements AutoCloseable {
    private final DatagramSocket socket;
    private final List<Record> records = new CopyOnWriteArrayList<>();
    private final List<Record> ignored = new CopyOnWriteArrayList<>();
    private final List<Record> zones = new CopyOnWriteArrayList<>();
    private final List<String> questions = new CopyOnWriteArrayList<>();
    private final Map<Name, Duration> delays = new ConcurrentHashMap<>();

    public DnsServer() {
        try {
            socket = new DatagramSocket(Loopback.freePort(), Loopback.V4);
        } catch (SocketException e) {
            throw new UncheckedIOException(e);
        }
        Background.run("dns", this::serve);
    }

    /** The value for {@code rung.dns.server}. */
    public String hostPort() {
        return "127.0.0.1:" + socket.getLocalPort();
    }

    public DnsServer a(String name, String address) {
        return add(name, Type.A, address);
    }

    public DnsServer aaaa(String name, String address) {
        return add(name, Type.AAAA, address);
    }

    /** {@code srv("_sip._udp.pbx.test", 10, 0, port, "one.pbx.test")} */
    public DnsServer srv(String name, int priority, int weight, int port, String target) {
        return add(name, Type.SRV, priority + " " + weight + " " + port + " " + target);
    }

    /** {@code naptr("pbx.test", 10, 0, "SIP+D2T", "_sip._tcp.pbx.test")} */
    public DnsServer naptr(String name, int order, int preference, String service, String replacement) {
        return add(name, Type.NAPTR, order + " " + preference + " s " + service + " \"\" " + replacement);
    }

    /** Holds back the answers for this name and those under it. Others are not held up. */
    public DnsServer delay(String name, Duration delay) {
        delays.put(absolute(name), delay);
        return this;
    }

    /** Never answers questions of this type, such as {@code NAPTR}, for this name and those under it. */
    public DnsServer ignore(String type, String name) {
        ignored.add(Record.newRecord(absolute(name), Type.value(type), DClass.IN));
        return this;
    }

    /** Makes each "no" for this name and those under it come with an SOA that lets it be cached for an hour. */
    public DnsServer zone(String name) {
        zones.add(new SOARecord(
                absolute(name), DClass.IN, 3600, absolute(name), absolute(name), 1, 3600, 3600, 3600, 3600));
        return this;
    }

    public DnsServer remove(String name) {
        records.removeIf(r -> r.getName().equals(absolute(name)));
        return this;
    }

    /** What was asked, in order, such as {@code SRV _sip._udp.pbx.test}. */
    public List<String> questions() {
        return List.copyOf(questions);
    }

    @Override
    public void close() {
        socket.close();
    }

    private DnsServer add(String name, int type, String data) {
        try {
            records.add(Record.fromString(absolute(name), type, DClass.IN, 0, data, Name.root));
            return this;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void serve() throws IOException {
        byte[] buffer = new byte[4096];
        while (!socket.isClosed()) {
            DatagramPacket packet = new DatagramPacket(buffer, buffer.length);
            socket.receive(packet);
            Message query = new Message(Arrays.copyOf(buffer, packet.getLength()));
            Name name = query.getQuestion().getName();
            questions.add(Type.string(query.getQuestion().getType()) + " " + name.toString(true));
            if (ignored.stream()
                    .anyMatch(r -> r.getType() == query.getQuestion().getType() && name.subdomain(r.getName()))) {
                continue;
            }
            long delay = delays.entrySet().stream()
                    .filter(entry -> name.subdomain(entry.getKey()))
                    .mapToLong(entry -> entry.getValue().toMillis())
                    .max()
                    .orElse(0);
            PeerLink client = new PeerLink((InetSocketAddress) packet.getSocketAddress(), socket, null);
            CompletableFuture.runAsync(
                    () -> client.write(answer(query).toWire()),
                    CompletableFuture.delayedExecutor(delay, TimeUnit.MILLISECONDS, Runnable::run));
        }
    }

    private Message answer(Message query) {
        Record question = query.getQuestion();
        Message answer = new Message(query.getHeader().getID());
        answer.getHeader().setFlag(Flags.QR);
        answer.getHeader().setFlag(Flags.AA);
        answer.addRecord(question, Section.QUESTION);
        if (records.stream().noneMatch(r -> r.getName().subdomain(question.getName()))) {
            answer.getHeader().setRcode(Rcode.NXDOMAIN);
        }
        records.stream()
                .filter(r -> r.getName().equals(question.getName()) && r.getType() == question.getType())
                .forEach(r -> answer.addRecord(r, Section.ANSWER));
        zones.stream()
                .filter(soa -> answer.getSection(Section.ANSWER).isEmpty()
                        && question.getName().subdomain(soa.getName()))
                .forEach(soa -> answer.addRecord(soa, Section.AUTHORITY));
        return answer;
    }

    private static Name absolute(String name) {
        return Name.fromConstantString(name + ".");
    }
}
