package rung.base;

import org.springframework.context.SmartLifecycle;

/** A bean that Spring starts in order of phase, and stops in the reverse order. */
public abstract class Phased implements SmartLifecycle {
    private final int phase;
    private volatile boolean running;

    protected Phased(int phase) {
        this.phase = phase;
    }

    protected void started() {}

    protected void stopped() {}

    @Override
    public final void start() {
        running = true;
        started();
    }

    @Override
    public final void stop() {
        running = false;
        stopped();
    }

    @Override
    public final boolean isRunning() {
        return running;
    }

    @Override
    public final int getPhase() {
        return phase;
    }
}
