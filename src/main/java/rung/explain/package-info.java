/** Gathers what the store, calls and phones know of a flow, for its findings and its ladder. */
package rung.explain;
