/** A call's media session, which joins offer and answer to an RTP stream. */
package rung.media;
