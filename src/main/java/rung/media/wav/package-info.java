/** Sound files: the clips that a call plays, and the recordings that it makes. */
package rung.media.wav;
