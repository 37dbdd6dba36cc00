/** A call's sound while it lasts, for those who listen to it or speak into it. */
package rung.media.live;
