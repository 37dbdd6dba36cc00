/** Answers digest challenges (RFC 7616, RFC 8760). */
package rung.sip.digest;
