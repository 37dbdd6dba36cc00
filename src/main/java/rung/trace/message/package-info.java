/** Stored messages: how they are written, searched, and followed by cursor. */
package rung.trace.message;
