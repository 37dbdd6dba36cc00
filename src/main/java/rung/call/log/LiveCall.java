package rung.call.log;

import rung.call.view.CallView;

/** A call that is still in memory. Any thread may ask. */
public interface LiveCall {
    /** The number in its id. */
    long number();

    /** The call at its last change. */
    CallView snapshot();

    /** The call with its audio figures as of now. */
    CallView view();
}
