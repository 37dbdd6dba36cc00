package rung.base;

import java.time.Duration;
import java.util.concurrent.ThreadFactory;

/** Background threads, none of which keeps the JVM alive. */
public final class Threads {
    private Threads() {}

    /** Not yet started. */
    public static Thread daemon(String name, Runnable task) {
        Thread thread = new Thread(task, name);
        thread.setDaemon(true);
        return thread;
    }

    public static ThreadFactory named(String name) {
        return task -> daemon(name, task);
    }

    public static void join(Thread thread, Duration limit) {
        try {
            thread.join(limit.toMillis());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
