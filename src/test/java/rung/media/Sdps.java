package rung.media;

import java.util.List;

/** Descriptions for tests to offer and answer with. */
public final class Sdps {
    public static final String KEY = "4fl6DT4Bi+DWT6MsBt5BOQ7Gda1Jiv7rtpYLOqvm";
    public static final String CRYPTO = "a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:" + KEY;
    public static final String EVENTS = "a=rtpmap:101 telephone-event/8000";

    private Sdps() {}

    /** A session on 127.0.0.1 with these lines below it. */
    public static String sdp(String... lines) {
        return "v=0\r\no=peer 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\n"
                + String.join("\r\n", lines) + "\r\n";
    }

    public static List<String> lines(String sdp, String start) {
        return sdp.lines().filter(line -> line.startsWith(start)).toList();
    }

    public static long version(String sdp) {
        return Long.parseLong(lines(sdp, "o=").get(0).split(" ")[2]);
    }
}
