package rung.load;

/** A run is {@code STOPPING} from the user's stop until its last call has been hung up. */
public enum LoadState {
    RUNNING,
    STOPPING,
    FINISHED,
    STOPPED
}
