/**
 * Rung: a SIP phone that you drive with curl and watch in a browser. docs/design.md has the picture of its packages.
 */
package rung;
