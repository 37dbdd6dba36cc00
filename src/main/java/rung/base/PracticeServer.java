package rung.base;

import java.net.InetSocketAddress;

/** What the phones need to know of the built-in lab server, when it is on. */
public interface PracticeServer {
    String DOMAIN = "rung.test";

    /** The password of every user. It guards nothing: the lab listens on loopback only. */
    String PASSWORD = "rung-practice";

    InetSocketAddress address();
}
