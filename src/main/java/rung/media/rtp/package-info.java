/** RTP packets and the figures of their reception, with no socket or thread. */
package rung.media.rtp;
