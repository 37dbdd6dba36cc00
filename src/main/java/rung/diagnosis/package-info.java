/** The rules that turn the evidence on a flow into findings, as pure functions. */
package rung.diagnosis;
