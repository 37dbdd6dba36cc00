package rung.web.guard;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/**
 * Slows the guessing of the token. After a few wrong ones, an address has one tried every half second, right or wrong:
 * if the right one were answered at once, a guesser would need no answer to the others.
 */
final class Guesses {
    /** Not even tried. */
    static final class TooMany extends RuntimeException {
        private static final long serialVersionUID = 1;

        TooMany() {
            super("Too many wrong tokens have come from this address; try again in a second.", null, false, false);
        }
    }

    private static final int FREE = 10;
    private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(500);
    private static final long FORGIVEN_NANOS = TimeUnit.MINUTES.toNanos(1);
    private static final long LONGEST_WAIT_NANOS = TimeUnit.SECONDS.toNanos(2);
    private static final int MOST_ADDRESSES = 1024;
    // Each holds a thread.
    private static final int MOST_WAITING = 16;

    private final Map<String, Tries> byAddress = new HashMap<>();
    private int waiting;

    private static final class Tries {
        final Set<String> first = new HashSet<>();
        long wrong;
        long lastWrong;
        long nextTry = System.nanoTime();
    }

    /**
     * Whether one of the secrets on offer is right. It may wait for the address's turn, or throw {@link TooMany}.
     *
     * @param fingerprints one for each secret. A script or a browser that repeats an old one is not guessing.
     */
    synchronized boolean right(String address, List<String> fingerprints, BooleanSupplier check) {
        String key = keyOf(address);
        Tries known = byAddress.get(key);
        if (known != null && known.first.containsAll(fingerprints)) {
            return false;
        }
        if (known != null) {
            awaitTurn(known);
        }
        if (check.getAsBoolean()) {
            return true;
        }
        Tries tries = byAddress.computeIfAbsent(key, same -> new Tries());
        tries.lastWrong = System.nanoTime();
        tries.nextTry = tries.lastWrong;
        for (String fingerprint : fingerprints) {
            if (++tries.wrong <= FREE) {
                tries.first.add(fingerprint);
            } else {
                tries.nextTry += PAUSE_NANOS;
            }
        }
        return false;
    }

    /** When the table is full, all further addresses count as one. */
    private String keyOf(String address) {
        long now = System.nanoTime();
        byAddress.values().removeIf(tries -> now - tries.lastWrong > FORGIVEN_NANOS);
        return byAddress.size() < MOST_ADDRESSES || byAddress.containsKey(address) ? address : "";
    }

    private void awaitTurn(Tries tries) {
        long deadline = System.nanoTime() + LONGEST_WAIT_NANOS;
        waiting++;
        try {
            for (long left; (left = tries.nextTry - System.nanoTime()) > 0; ) {
                if (waiting > MOST_WAITING || tries.nextTry - deadline > 0) {
                    throw new TooMany();
                }
                TimeUnit.NANOSECONDS.timedWait(this, left);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new TooMany();
        } finally {
            waiting--;
        }
    }
}
