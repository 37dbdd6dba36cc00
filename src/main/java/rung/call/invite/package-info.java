/** The parts of an INVITE that need no call: ACK, PRACK and redirects. */
package rung.call.invite;
