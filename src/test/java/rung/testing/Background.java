package rung.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import org.slf4j.LoggerFactory;

/** A daemon thread that reads a socket until it is closed. */
final class Background {
    interface Loop {
        void run() throws IOException;
    }

    private Background() {}

    static void run(String name, Loop loop) {
        Thread thread = new Thread(
                () -> {
                    try {
                        loop.run();
                    } catch (IOException | UncheckedIOException closed) {
                        LoggerFactory.getLogger(Background.class).debug("{} ended", name, closed);
                    }
                },
                name);
        thread.setDaemon(true);
        thread.start();
    }
}
