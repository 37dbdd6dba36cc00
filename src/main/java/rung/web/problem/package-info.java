/** Turns every failure into a problem document (RFC 9457). */
package rung.web.problem;
