/** The line check, which tries a phone's line step by step through the ordinary commands. */
package rung.check;
