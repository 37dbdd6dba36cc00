/** Sends the trace on to a HEP collector. */
package rung.trace.hep;
