/** Writes SIP messages, and checks the addresses and headers that users type. */
package rung.sip.text;
