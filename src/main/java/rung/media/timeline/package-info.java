/** What became of a call's audio in each direction over time, in a bounded list of spans, with no socket or clock. */
package rung.media.timeline;
