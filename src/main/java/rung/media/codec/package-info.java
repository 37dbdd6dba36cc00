/** Turns samples into payloads and back. */
package rung.media.codec;
