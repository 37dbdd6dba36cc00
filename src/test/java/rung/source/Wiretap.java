package rung.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import rung.base.Hosts;
import rung.media.codec.Codec;
import rung.media.codec.Coding;
import rung.media.codec.G711;
import rung.media.dtmf.DtmfInfo;
import rung.media.rtp.RtpPacket;
import rung.media.srtp.CryptoAttribute;
import rung.media.srtp.SrtpContext;
import rung.pcap.CaptureWriter;
import rung.wire.Datagram;

/** Writes calls between other hosts as a capture. Their addresses are never sent to. */
public final class Wiretap {

    public static final long START_MICROS = 1_700_000_000_000_000L;
    public static final InetSocketAddress CALLER = at("192.0.2.1", 5060);
    public static final InetSocketAddress PBX = at("192.0.2.5", 5060);
    public static final InetSocketAddress CALLEE = at("192.0.2.9", 5060);

    private final List<Datagram> packets = new ArrayList<>();

    public static InetSocketAddress at(String host, int port) {
        return new InetSocketAddress(Hosts.literal(host), port);
    }

    public static InetSocketAddress at(InetSocketAddress host, int port) {
        return new InetSocketAddress(host.getAddress(), port);
    }

    /** {@code formats} and {@code lines} follow the port in m=. */
    public static String sdp(InetSocketAddress rtp, String formats, String... lines) {
        String host = Hosts.bare(rtp.getAddress());
        return "v=0\r\no=- " + rtp.getPort() + " 1 IN IP4 " + host + "\r\ns=-\r\nc=IN IP4 " + host
                + "\r\nt=0 0\r\nm=audio " + rtp.getPort() + " " + formats + "\r\n"
                + Arrays.stream(lines).map(line -> line + "\r\n").collect(Collectors.joining());
    }

    public static String sdp(InetSocketAddress rtp) {
        return sdp(rtp, "RTP/AVP 0 101", "a=rtpmap:101 telephone-event/8000");
    }

    public Dialog dialog(String callId, InetSocketAddress caller, InetSocketAddress callee) {
        return new Dialog(callId, caller, callee);
    }

    /** A call of two seconds with a tone each way. */
    public Wiretap healthy(String callId, long ms, int port) {
        dialog(callId, CALLER, CALLEE)
                .answered(ms, sdp(at(CALLER, port)), sdp(at(CALLEE, port)))
                .bye(ms + 2100);
        stream(at(CALLER, port), at(CALLEE, port)).send(ms + 100, 100);
        stream(at(CALLEE, port), at(CALLER, port)).send(ms + 100, 100);
        return this;
    }

    /** Sends the last packet again, so many milliseconds later. */
    public void repeatLast(long... delays) {
        Datagram last = packets.get(packets.size() - 1);
        for (long ms : delays) {
            add(last.micros() - START_MICROS + ms * 1000, last.source(), last.destination(), last.bytes());
        }
    }

    public Rtp stream(InetSocketAddress from, InetSocketAddress to) {
        return new Rtp(from, to);
    }

    public List<Datagram> packets() {
        return packets.stream()
                .sorted(Comparator.comparingLong(Datagram::micros))
                .toList();
    }

    public byte[] pcap() {
        return pcap(new CaptureWriter());
    }

    public byte[] pcap(CaptureWriter file) {
        packets().forEach(packet -> file.udp(packet.micros(), packet.source(), packet.destination(), packet.bytes()));
        return file.bytes();
    }

    private void add(long micros, InetSocketAddress from, InetSocketAddress to, byte[] bytes) {
        packets.add(new Datagram(START_MICROS + micros, from, to, bytes, bytes.length));
    }

    /** One hop of one call. Times are milliseconds from the start. */
    public final class Dialog {
        private final String callId;
        private final InetSocketAddress caller;
        private final InetSocketAddress callee;
        private String from = "1001";
        private String to = "1002";
        private String extra = "";
        private int cseq;
        private boolean established;

        private Dialog(String callId, InetSocketAddress caller, InetSocketAddress callee) {
            this.callId = callId;
            this.caller = caller;
            this.callee = callee;
        }

        public Dialog between(String fromUser, String toUser) {
            from = fromUser;
            to = toUser;
            return this;
        }

        public Dialog with(String header) {
            extra += header + "\r\n";
            return this;
        }

        public Dialog request(long ms, String method, String body) {
            cseq += method.equals("ACK") ? 0 : 1;
            return write(ms, true, method + " sip:" + to + "@" + Hosts.format(callee) + " SIP/2.0", method, body);
        }

        public Dialog respond(long ms, String method, String status, String body) {
            established |= method.equals("INVITE");
            return write(ms, false, "SIP/2.0 " + status, method, body);
        }

        /** An INVITE or a re-INVITE, answered 80 ms later. */
        public Dialog answered(long ms, String offer, String answer) {
            return request(ms, "INVITE", offer)
                    .respond(ms + 80, "INVITE", "200 OK", answer)
                    .request(ms + 90, "ACK", "");
        }

        public Dialog refused(long ms, String offer, String status) {
            return request(ms, "INVITE", offer)
                    .respond(ms + 80, "INVITE", status, "")
                    .request(ms + 90, "ACK", "");
        }

        public Dialog bye(long ms) {
            return request(ms, "BYE", "").respond(ms + 10, "BYE", "200 OK", "");
        }

        private Dialog write(long ms, boolean request, String line, String method, String body) {
            String text = line + "\r\nVia: SIP/2.0/UDP " + Hosts.format(caller) + ";branch=z9hG4bK" + callId
                    + Hosts.format(callee).hashCode() + "-" + cseq
                    + "\r\nFrom: <sip:" + from + "@example.com>;tag=a\r\nTo: <sip:" + to + "@example.com>"
                    + (established ? ";tag=b" : "")
                    + "\r\nCall-ID: " + callId + "\r\nCSeq: " + cseq + " " + method + "\r\nContact: <sip:"
                    + Hosts.format(request ? caller : callee) + ">\r\n"
                    + (request ? extra : "") + (body.isEmpty() ? "" : "Content-Type: application/sdp\r\n")
                    + "Content-Length: " + body.length() + "\r\n\r\n" + body;
            add(ms * 1000, request ? caller : callee, request ? callee : caller, text.getBytes(UTF_8));
            return this;
        }
    }

    /** One SSRC, with packets of 20 ms. */
    public final class Rtp {
        private final InetSocketAddress from;
        private final InetSocketAddress to;
        private final Random random = new Random(1);
        private IntPredicate lost = packet -> false;
        private SrtpContext srtp;
        private int type;
        private int ticksAMs = 8;
        private int jitterMicros;
        private long index = 65_500;

        private Rtp(InetSocketAddress from, InetSocketAddress to) {
            this.from = from;
            this.to = to;
        }

        public Rtp type(int payloadType, int clockRate) {
            type = payloadType;
            ticksAMs = clockRate / 1000;
            return this;
        }

        public Rtp losing(IntPredicate which) {
            lost = which;
            return this;
        }

        public Rtp jitter(int mostMicros) {
            jitterMicros = mostMicros;
            return this;
        }

        public Rtp encrypted(CryptoAttribute key) {
            srtp = new SrtpContext(key);
            return this;
        }

        /** As a relay does with what it does not pass on. */
        public Rtp skip(int count) {
            index += count;
            return this;
        }

        /** In PCMU. */
        public Rtp send(long ms, short[] sound) {
            return send(ms, Coding.encode(Codec.PCMU, null, sound, 20));
        }

        /** A tone of 440 Hz. */
        public Rtp send(long ms, int count) {
            for (int n = 0; n < count; n++) {
                long at = ms + 20L * n;
                ByteBuffer packet = begin(false, type, at);
                for (int i = 0; i < 160; i++) {
                    packet.put((type == 8 ? G711.A_LAW : G711.MU_LAW)
                            .encode((short) (8000 * Math.sin(2 * Math.PI * 440 * (at * 8 + i) / 8000))));
                }
                end(packet, at * 1000 + random.nextInt(jitterMicros + 1), lost.test(n));
            }
            return this;
        }

        public Rtp send(long ms, List<byte[]> payloads) {
            for (int n = 0; n < payloads.size(); n++) {
                long at = ms + 20L * n;
                end(begin(false, type, at).put(payloads.get(n)), at * 1000, lost.test(n));
            }
            return this;
        }

        /** Each takes 120 ms. */
        public Rtp press(long ms, String keys) {
            for (int key = 0; key < keys.length(); key++) {
                for (int n = 0; n < 6; n++) {
                    ByteBuffer packet = begin(n == 0, 101, ms + 120L * key);
                    packet.put((byte) DtmfInfo.KEYS.indexOf(keys.charAt(key)))
                            .put((byte) (n < 3 ? 10 : 0x8a))
                            .putShort((short) (160 * Math.min(4, n + 1)));
                    end(packet, (ms + 120L * key + 20L * n) * 1000, false);
                }
            }
            return this;
        }

        private ByteBuffer begin(boolean marker, int payloadType, long ms) {
            ByteBuffer packet = ByteBuffer.allocate(500);
            RtpPacket.begin(packet, marker, payloadType, index, (int) ms * ticksAMs, from.hashCode());
            return packet;
        }

        private void end(ByteBuffer packet, long micros, boolean dropped) {
            packet.flip();
            if (srtp != null) {
                srtp.protect(packet, index);
            }
            index++;
            if (!dropped) {
                add(micros, from, to, Arrays.copyOf(RtpPacket.bytes(packet), packet.limit()));
            }
        }
    }
}
