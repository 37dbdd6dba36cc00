/** Flows: the summary of each Call-ID, as it is written and as it is read. */
package rung.trace.flow;
