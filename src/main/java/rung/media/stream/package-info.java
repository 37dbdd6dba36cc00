/** The sockets and threads that send and receive each call's RTP and RTCP. */
package rung.media.stream;
