/** Encrypts RTP and RTCP (RFC 3711), with keys from SDP (RFC 4568). */
package rung.media.srtp;
