/** Problems, limits, change events, threads and IP addresses, which every other package may use. */
package rung.base;
