/** The UDP, TCP and TLS sockets, and the one thread that runs a stack. */
package rung.sip.net;
