/** The one reader of SDP (RFC 8866), for calls, findings and pastes alike. */
package rung.media.sdp;
