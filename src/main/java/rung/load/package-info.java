/** Load runs, which place calls on a schedule through the ordinary commands. */
package rung.load;
