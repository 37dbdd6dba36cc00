/** The practice server: a registrar, a proxy and test numbers on a stack of their own. */
package rung.lab;
