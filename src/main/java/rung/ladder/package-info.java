/** Draws messages as SVG, text, Mermaid or pcap, as pure functions. */
package rung.ladder;
