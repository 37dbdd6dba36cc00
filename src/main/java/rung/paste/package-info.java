/** Recovers a SIP message from what a person pasted out of a log, a mail or a ticket. */
package rung.paste;
