/** The SQLite file, and the means to run SQL on it. */
package rung.trace.store;
