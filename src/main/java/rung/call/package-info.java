/** The commands on calls, and the state machine that carries them out, with a file for each action. */
package rung.call;
