/** The way into the store: the tap, its queue, and the one thread that writes. */
package rung.trace;
