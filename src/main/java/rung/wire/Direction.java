package rung.wire;

/** Which way a message crossed our socket. */
public enum Direction {
    IN,
    OUT
}
