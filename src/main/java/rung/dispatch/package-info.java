/** Checks each message that arrives (RFC 3261 §8.2), and hands it to its phone, call or subscription. */
package rung.dispatch;
