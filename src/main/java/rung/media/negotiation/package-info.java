/** Offer and answer (RFC 3264): the SDP that we write, and what both sides agreed on. */
package rung.media.negotiation;
