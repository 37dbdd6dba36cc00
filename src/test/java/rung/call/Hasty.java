package rung.call;

import rung.testing.TestRung;

/** One Rung whose transactions time out after 1.6 s, for the tests that wait for that. */
final class Hasty {
    static final String T1 = "rung.sip.t1=25ms";
    static final TestRung RUNG = start();

    private Hasty() {}

    private static TestRung start() {
        TestRung rung = TestRung.start(T1, "rung.sip.min-session-expires=2s", "rung.sip.ring-timeout=2s");
        Runtime.getRuntime().addShutdownHook(new Thread(rung::close));
        return rung;
    }
}
