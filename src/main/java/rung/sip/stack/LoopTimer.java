package rung.sip.stack;

import static java.util.Objects.requireNonNull;

import gov.nist.javax.sip.SipStackImpl;
import gov.nist.javax.sip.stack.SIPStackTimerTask;
import gov.nist.javax.sip.stack.timers.SipTimer;
import java.util.Properties;
import org.jspecify.annotations.Nullable;
import rung.sip.net.Timer;

/** Fires JAIN-SIP's timers on the loop, so that they never race a message. The stack makes it by class name. */
public final class LoopTimer implements SipTimer {
    private @Nullable Stack stack;

    @Override
    public void start(SipStackImpl owner, Properties properties) {
        stack = (Stack) owner;
    }

    @Override
    public boolean schedule(SIPStackTimerTask task, long delay) {
        task.setSipTimerTask(requireNonNull(stack).loop().schedule(delay, task::runTask));
        return true;
    }

    @Override
    public boolean scheduleWithFixedDelay(SIPStackTimerTask task, long delay, long period) {
        task.setSipTimerTask(requireNonNull(stack).loop().schedule(delay, () -> {
            scheduleWithFixedDelay(task, period, period);
            task.runTask();
        }));
        return true;
    }

    @Override
    public boolean cancel(SIPStackTimerTask task) {
        ((Timer) task.getSipTimerTask()).cancel();
        task.cleanUpBeforeCancel();
        return true;
    }

    @Override
    public void stop() {
        stack = null;
    }

    @Override
    public boolean isStarted() {
        return stack != null;
    }
}
