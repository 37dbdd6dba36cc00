/** Bytes as they crossed a socket, and the one forgiving reader each for messages, URIs and Via. */
package rung.wire;
