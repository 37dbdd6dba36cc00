/** Key presses, as telephone-events (RFC 4733) and as the bodies of INFO. */
package rung.media.dtmf;
