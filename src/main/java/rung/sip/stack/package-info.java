/** The adapter to JAIN-SIP, which runs the transactions; no other package sees its classes. */
package rung.sip.stack;
