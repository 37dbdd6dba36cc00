/** Recognises what is heard: digits, the tones of the network, fax, and speech. */
package rung.media.hearing;
