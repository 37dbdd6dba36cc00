/**
 * The SIP stack as phones use it: the bean that owns it, dialogs, and requests that find their server and answer
 * challenges.
 */
package rung.sip;
