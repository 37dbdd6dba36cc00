/** Finds a domain's SIP servers by NAPTR, SRV and address records (RFC 3263). */
package rung.sip.dns;
