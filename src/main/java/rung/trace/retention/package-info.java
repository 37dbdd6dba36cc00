/** Removes flows, to keep the data within its size or when the user clears them. */
package rung.trace.retention;
